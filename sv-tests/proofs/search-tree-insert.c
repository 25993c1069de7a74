/* A key is compared with a leaf's twice, and the proof must remember the first outcome. */
#include <stdlib.h>

#include "prelude.h"

struct node {
    int key;
    struct node *left, *right;
};

static void fell(struct node *tree) {
    if (!tree)
        return;
    fell(tree->left);
    fell(tree->right);
    free(tree);
}

int main(void) {
    struct node *root = NULL;
    while (ANY) {
        int key = ANY;
        struct node *parent = NULL;
        for (struct node *at = root; at; at = key < at->key ? at->left : at->right)
            parent = at;
        struct node *node = calloc(1, sizeof *node);
        node->key = key;
        if (!parent)
            root = node;
        else if (key < parent->key || (FAULTY && key == parent->key))
            parent->left = node;
        else
            parent->right = node;
    }
    fell(root);
    return 0;
}
