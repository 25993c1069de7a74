/* The two subtrees of the child change places. */
#include "tree.h"

int main(void) {
    grow_any_tree();
    while (any()) {
        struct node **link = find(any()), *top = *link;
        if (!top || !top->right)
            continue;
        struct node *child = top->right;
        top->right = child->right;
        child->right = child->left;
        child->left = top;
        *link = child;
    }
    require_order();
}
