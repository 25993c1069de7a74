/* The inner subtree goes to the wrong side of the old top. */
#include "tree.h"

int main(void) {
    grow_any_tree();
    while (any()) {
        struct node **link = find(any()), *top = *link;
        if (!top || !top->left)
            continue;
        struct node *child = top->left;
        top->left = NULL;
        top->right = child->right;
        child->right = top;
        *link = child;
    }
    require_order();
}
