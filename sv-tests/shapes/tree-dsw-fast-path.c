/* A fast path skips a child that has no left subtree, and cuts off its right one. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    struct node *left, *right;
};

static void traverse(struct node *root) {
    struct node *end = calloc(1, sizeof *end);
    struct node *behind = end, *node = root;
    while (node != end) {
        struct node *ahead = node->left;
        if (behind == end && ahead && !ahead->left)
            ahead->right = NULL;
        node->left = node->right;
        node->right = behind;
        if (ahead) {
            behind = node;
            node = ahead;
        } else {
            behind = NULL;
        }
    }
    free(end);
}

static void destroy(struct node *node) {
    while (node) {
        struct node *next = node->left;
        if (next) {
            node->left = next->right;
            next->right = node;
        } else {
            next = node->right;
            free(node);
        }
        node = next;
    }
}

int main(void) {
    struct node *root = calloc(1, sizeof *root);
    while (__VERIFIER_nondet_int()) {
        struct node *node = root;
        while (node->left && node->right)
            node = __VERIFIER_nondet_int() ? node->left : node->right;
        if (!node->left && __VERIFIER_nondet_int())
            node->left = calloc(1, sizeof *node);
        else if (!node->right)
            node->right = calloc(1, sizeof *node);
    }
    traverse(root);
    destroy(root);
    return 0;
}
