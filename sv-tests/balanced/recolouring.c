/* Leaves come in red, and two red siblings pass their colour up. So a black node always has a sibling. */
#include <stdlib.h>

#include "../proofs/prelude.h"

struct node {
    struct node *left, *right;
    int is_black;
};

static struct node *root;

static int is_red(struct node *node) {
    return node && !node->is_black;
}

int main(void) {
    root = calloc(1, sizeof *root);
    for (root->is_black = 1; ANY; root->is_black = 1) {
        struct node *node = root;
        int is_deep = 0;
        for (struct node *next; (next = ANY ? node->left : node->right) && ANY; node = next)
            is_deep = node != root;
        if (!node->is_black) {
            node->is_black = FAULTY && is_deep;
        } else if (!node->left) {
            node->left = calloc(1, sizeof *node);
        } else if (!node->right) {
            node->right = calloc(1, sizeof *node);
        } else if (is_red(node->left) && is_red(node->right)) {
            node->is_black = 0;
            node->left->is_black = node->right->is_black = 1;
        }
    }
    for (struct node *node = root; node->left && node->left->is_black; node = node->right)
        continue;
}
