/* Insertion keeps a search tree in order. */
#include "tree.h"

int main(void) {
    while (any()) {
        struct node *node = calloc(1, sizeof *node), *parent = NULL, *at = root;
        node->key = any();
        for (; at && at->key != node->key; at = node->key < at->key ? at->left : at->right)
            parent = at;
        if (at)
            free(node);
        else
            *(!parent ? &root : node->key < parent->key ? &parent->left : &parent->right) = node;
    }
    require_order();
}
