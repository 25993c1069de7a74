/* A binary search tree that is freed leaf by leaf, each found from the root. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    struct node *left, *right;
    int key;
};

static void insert(struct node *node, int key) {
    struct node *leaf = calloc(1, sizeof *leaf);
    leaf->key = key;
    for (;;) {
        if (key < node->key) {
            if (!node->left) {
                node->left = leaf;
                return;
            }
            node = node->left;
        } else {
            if (!node->right) {
                node->right = leaf;
                return;
            }
            node = node->right;
        }
    }
}

static void remove_a_leaf(struct node *root) {
    struct node *parent = NULL, *node = root;
    while (node->left || node->right) {
        parent = node;
        node = node->left ? node->left : node->right;
    }
    if (parent->left == node)
        parent->left = NULL;
    else
        parent->right = NULL;
    free(node);
}

int main(void) {
    struct node *root = calloc(1, sizeof *root);
    while (__VERIFIER_nondet_int())
        insert(root, __VERIFIER_nondet_int());
    while (root->left || root->right)
        remove_a_leaf(root);
    free(root);
    return 0;
}
