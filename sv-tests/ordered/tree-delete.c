/* Deletion keeps a search tree in order. A node with two children takes the key of its successor. */
#include "tree.h"

int main(void) {
    grow_any_tree();
    while (any()) {
        struct node **link = find(any()), *node = *link;
        if (!node)
            continue;
        if (node->left && node->right) {
            for (link = &node->right; (*link)->left;)
                link = &(*link)->left;
            node->key = (*link)->key;
            node = *link;
        }
        *link = node->left ? node->left : node->right;
        free(node);
    }
    require_order();
}
