/* The stack overflows for a search tree with 17 descending keys, each compared with all before it. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    int key;
    struct node *left, *right;
} *root;

int main(void) {
    while (__VERIFIER_nondet_int()) {
        int key = __VERIFIER_nondet_int();
        struct node **place = &root;
        while (*place)
            place = key < (*place)->key ? &(*place)->left : &(*place)->right;
        *place = calloc(1, sizeof **place);
        (*place)->key = key;
    }
    struct node *stack[16];
    int depth = 0;
    for (struct node *node = root; node || depth; node = stack[--depth]->right)
        for (; node; node = node->left)
            stack[depth++] = node;
}
