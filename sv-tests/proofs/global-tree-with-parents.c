/* Rotations in a tree with parent pointers, which a recursive function frees from a global root. */
#include <stdlib.h>

#include "prelude.h"

struct node {
    struct node *left, *right, *parent;
} *root;

static void rotate_up(struct node *node) {
    struct node *parent = node->parent, *above = parent->parent, *inner;
    if (node == parent->left) {
        inner = parent->left = node->right;
        node->right = parent;
    } else {
        inner = parent->right = node->left;
        node->left = parent;
    }
    if (inner && !FAULTY)
        inner->parent = parent;
    parent->parent = node;
    node->parent = above;
    *(!above ? &root : above->left == parent ? &above->left : &above->right) = node;
}

static void fell(struct node *tree) {
    if (!tree)
        return;
    fell(tree->left);
    fell(tree->right);
    free(tree);
}

int main(void) {
    while (ANY) {
        struct node *parent = NULL, **place = &root;
        while (*place) {
            parent = *place;
            place = ANY ? &parent->left : &parent->right;
        }
        struct node *node = *place = calloc(1, sizeof *node);
        node->parent = parent;
        while (node->parent && ANY)
            rotate_up(node);
    }
    fell(root);
    return 0;
}
