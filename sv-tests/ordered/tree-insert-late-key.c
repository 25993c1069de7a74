/* A key is chosen again after the search, and only has to be on the right side of its parent. */
#include "tree.h"

int main(void) {
    while (any()) {
        struct node *node = calloc(1, sizeof *node), *parent = NULL, *at = root;
        node->key = any();
        for (; at && at->key != node->key; at = node->key < at->key ? at->left : at->right)
            parent = at;
        int other = any();
        if (parent && other < parent->key && node->key < parent->key)
            node->key = other;
        if (at)
            free(node);
        else
            *(!parent ? &root : node->key < parent->key ? &parent->left : &parent->right) = node;
    }
    require_order();
}
