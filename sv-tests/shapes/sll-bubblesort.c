/* Bubble sort that swaps the cells of a singly linked list. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct score {
    struct score *next;
    int points;
};

static struct score *sorted(struct score *list) {
    int swapped = 1;
    while (list && swapped) {
        struct score *before = NULL, *left = list;
        swapped = 0;
        while (left->next) {
            struct score *right = left->next;
            if (left->points > right->points) {
                left->next = right->next;
                right->next = left;
                if (before)
                    before->next = right;
                else
                    list = right;
                before = right;
                swapped = 1;
            } else {
                before = left;
                left = right;
            }
        }
    }
    return list;
}

int main(void) {
    struct score *list = NULL;
    while (__VERIFIER_nondet_int()) {
        struct score *score = malloc(sizeof *score);
        score->points = __VERIFIER_nondet_int();
        score->next = list;
        list = score;
    }
    for (list = sorted(list); list;) {
        struct score *next = list->next;
        free(list);
        list = next;
    }
    return 0;
}
