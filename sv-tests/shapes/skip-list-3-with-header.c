// A skip list of three levels whose ends are in a header. An insertion holds one pointer into each level.
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    struct node *low, *middle, *high;
    int key;
};

struct list {
    struct node *first, *last;
};

static void insert(struct list *list, int key) {
    struct node *upper = list->first;
    while (upper->high != list->last && __VERIFIER_nondet_int()) upper = upper->high;
    struct node *between = upper;
    while (between->middle != upper->high && __VERIFIER_nondet_int()) between = between->middle;
    struct node *lower = between;
    while (lower->low != between->middle && __VERIFIER_nondet_int()) lower = lower->low;

    struct node *node = malloc(sizeof *node);
    *node = (struct node){.low = lower->low, .key = key};
    lower->low = node;
    if (__VERIFIER_nondet_int()) {
        node->middle = between->middle;
        between->middle = node;
        if (__VERIFIER_nondet_int()) {
            node->high = upper->high;
            upper->high = node;
        }
    }
}

int main(void) {
    struct list *list = malloc(sizeof *list);
    list->first = calloc(1, sizeof *list->first);
    list->last = calloc(1, sizeof *list->last);
    list->first->low = list->first->middle = list->first->high = list->last;
    while (__VERIFIER_nondet_int()) insert(list, __VERIFIER_nondet_int());
    while (list->first) {
        struct node *node = list->first;
        list->first = node->low;
        free(node);
    }
    free(list);
}
