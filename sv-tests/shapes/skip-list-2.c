/* A skip list of two levels. The search on the lower level stays inside the window that the upper level has found. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    struct node *low, *high;
    int key;
};

static void insert(struct node *first, struct node *last, int key) {
    struct node *upper = first;
    while (upper->high != last && upper->high->key < key)
        upper = upper->high;
    struct node *window_end = upper->high, *lower = upper;
    while (lower->low != window_end && lower->low->key < key)
        lower = lower->low;

    struct node *node = malloc(sizeof *node);
    node->key = key;
    node->high = NULL;
    node->low = lower->low;
    lower->low = node;
    if (__VERIFIER_nondet_int()) {
        node->high = window_end;
        upper->high = node;
    }
}

int main(void) {
    struct node *first = calloc(1, sizeof *first), *last = calloc(1, sizeof *last);
    first->low = first->high = last;
    while (__VERIFIER_nondet_int())
        insert(first, last, __VERIFIER_nondet_int());
    while (first) {
        struct node *next = first->low;
        free(first);
        first = next;
    }
    return 0;
}
