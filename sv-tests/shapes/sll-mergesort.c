/* Bottom-up merge sort: a list of sorted runs is merged pairwise until one run is left. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct item {
    struct item *next;
    int key;
};

struct run {
    struct run *next;
    struct item *items;
};

static struct item *merge(struct item *left, struct item *right) {
    struct item *first = NULL, *last = NULL;
    while (left || right) {
        struct item *least;
        if (!right || (left && left->key <= right->key)) {
            least = left;
            left = left->next;
        } else {
            least = right;
            right = right->next;
        }
        least->next = NULL;
        if (last)
            last->next = least;
        else
            first = least;
        last = least;
    }
    return first;
}

int main(void) {
    struct run *runs = NULL;
    while (__VERIFIER_nondet_int()) {
        struct run *run = malloc(sizeof *run);
        run->items = malloc(sizeof *run->items);
        run->items->key = __VERIFIER_nondet_int();
        run->items->next = NULL;
        run->next = runs;
        runs = run;
    }
    if (!runs)
        return 0;
    while (runs->next) {
        for (struct run *run = runs; run && run->next; run = run->next) {
            struct run *other = run->next;
            struct item *left = run->items, *right = other->items;
            run->items = NULL;
            run->next = other->next;
            free(other);
            run->items = merge(left, right);
        }
    }
    while (runs->items) {
        struct item *item = runs->items;
        runs->items = item->next;
        free(item);
    }
    free(runs);
    return 0;
}
