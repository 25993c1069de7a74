/* Builds a doubly linked list of any length, removes any of its nodes, and frees the rest from the back. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    struct node *next, *prev;
};

int main(void) {
    struct node *first = malloc(sizeof *first), *last = first;
    first->next = first->prev = NULL;

    while (__VERIFIER_nondet_int()) {
        last->next = malloc(sizeof *last);
        last->next->prev = last;
        last = last->next;
        last->next = NULL;
    }

    for (struct node *node = first; node->next;) {
        struct node *next = node->next;
        if (next != last && __VERIFIER_nondet_int()) {
            node->next = next->next;
            node->next->prev = node;
            free(next);
        } else {
            node = next;
        }
    }

    while (last) {
        struct node *prev = last->prev;
        free(last);
        last = prev;
    }
    return 0;
}
