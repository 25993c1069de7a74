/* A skip list of three levels. The search on each level stays inside the window that the level above has found. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    struct node *low, *middle, *high;
    int key;
};

static void insert(struct node *first, struct node *last, int key) {
    struct node *upper = first;
    while (upper->high != last && upper->high->key < key)
        upper = upper->high;
    struct node *wide_end = upper->high, *between = upper;
    while (between->middle != wide_end && between->middle->key < key)
        between = between->middle;
    struct node *narrow_end = between->middle, *lower = between;
    while (lower->low != narrow_end && lower->low->key < key)
        lower = lower->low;

    struct node *node = malloc(sizeof *node);
    node->key = key;
    node->middle = node->high = NULL;
    node->low = lower->low;
    lower->low = node;
    if (__VERIFIER_nondet_int()) {
        node->middle = narrow_end;
        between->middle = node;
        if (__VERIFIER_nondet_int()) {
            node->high = wide_end;
            upper->high = node;
        }
    }
}

int main(void) {
    struct node *first = calloc(1, sizeof *first), *last = calloc(1, sizeof *last);
    first->low = first->middle = first->high = last;
    while (__VERIFIER_nondet_int())
        insert(first, last, __VERIFIER_nondet_int());
    while (first) {
        struct node *next = first->low;
        free(first);
        first = next;
    }
    return 0;
}
