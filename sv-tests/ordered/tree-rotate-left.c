/* A rotation to the left keeps a search tree in order. */
#include "tree.h"

int main(void) {
    grow_any_tree();
    while (any()) {
        struct node **link = find(any()), *top = *link;
        if (!top || !top->right)
            continue;
        struct node *child = top->right;
        top->right = child->left;
        child->left = top;
        *link = child;
    }
    require_order();
}
