/* A binary tree that is freed with an explicit stack of subtrees. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    struct node *left, *right;
};

struct pending {
    struct pending *below;
    struct node *subtree;
};

static struct pending *push(struct pending *stack, struct node *subtree) {
    if (!subtree)
        return stack;
    struct pending *top = malloc(sizeof *top);
    top->below = stack;
    top->subtree = subtree;
    return top;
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

    struct pending *stack = push(NULL, root);
    root = NULL;
    while (stack) {
        struct pending *top = stack;
        struct node *node = top->subtree;
        stack = top->below;
        free(top);
        stack = push(stack, node->left);
        stack = push(stack, node->right);
        free(node);
    }
    return 0;
}
