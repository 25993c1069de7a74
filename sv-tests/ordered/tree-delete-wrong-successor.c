/* The search for the successor starts one node too low. */
#include "tree.h"

int main(void) {
    grow_any_tree();
    while (any()) {
        struct node **link = find(any()), *node = *link;
        if (!node)
            continue;
        if (node->left && node->right) {
            for (link = node->right->right ? &node->right->right : &node->right; (*link)->left;)
                link = &(*link)->left;
            node->key = (*link)->key;
            node = *link;
        }
        *link = node->left ? node->left : node->right;
        free(node);
    }
    require_order();
}
