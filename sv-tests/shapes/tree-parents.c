/* A binary tree with parent pointers, freed without a stack by climbing back up. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    struct node *left, *right, *parent;
};

static struct node *leaf_under(struct node *parent) {
    struct node *leaf = calloc(1, sizeof *leaf);
    leaf->parent = parent;
    return leaf;
}

static void grow(struct node *node) {
    while (node->left && node->right)
        node = __VERIFIER_nondet_int() ? node->left : node->right;
    if (!node->left && __VERIFIER_nondet_int())
        node->left = leaf_under(node);
    else if (!node->right)
        node->right = leaf_under(node);
}

static void destroy(struct node *node) {
    while (node) {
        if (node->left) {
            node = node->left;
        } else if (node->right) {
            node = node->right;
        } else {
            struct node *parent = node->parent;
            if (parent && parent->left == node)
                parent->left = NULL;
            else if (parent)
                parent->right = NULL;
            free(node);
            node = parent;
        }
    }
}

int main(void) {
    struct node *root = leaf_under(NULL);
    while (__VERIFIER_nondet_int())
        grow(root);
    destroy(root);
    return 0;
}
