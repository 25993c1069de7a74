/* A rotation to the right keeps a search tree in order. */
#include "tree.h"

int main(void) {
    grow_any_tree();
    while (any()) {
        struct node **link = find(any()), *top = *link;
        if (!top || !top->left)
            continue;
        struct node *child = top->left;
        top->left = child->right;
        child->right = top;
        *link = child;
    }
    require_order();
}
