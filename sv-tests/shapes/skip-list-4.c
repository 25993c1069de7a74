// An insertion into a skip list of four levels holds two pointers into each of the upper three.
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct node {
    struct node *next[4];
};

static void insert(struct node *at, struct node *last) {
    while (at->next[3] != last && __VERIFIER_nondet_int()) at = at->next[3];
    struct node *before3 = at, *after3 = at->next[3];
    while (at->next[2] != after3 && __VERIFIER_nondet_int()) at = at->next[2];
    struct node *before2 = at, *after2 = at->next[2];
    while (at->next[1] != after2 && __VERIFIER_nondet_int()) at = at->next[1];
    struct node *before1 = at, *after1 = at->next[1];
    while (at->next[0] != after1 && __VERIFIER_nondet_int()) at = at->next[0];

    struct node *node = calloc(1, sizeof *node);
    node->next[0] = at->next[0];
    at->next[0] = node;
    if (__VERIFIER_nondet_int()) return;
    node->next[1] = after1;
    before1->next[1] = node;
    if (__VERIFIER_nondet_int()) return;
    node->next[2] = after2;
    before2->next[2] = node;
    if (__VERIFIER_nondet_int()) return;
    node->next[3] = after3;
    before3->next[3] = node;
}

int main(void) {
    struct node *first = calloc(1, sizeof *first), *last = calloc(1, sizeof *last);
    first->next[0] = first->next[1] = first->next[2] = first->next[3] = last;
    while (__VERIFIER_nondet_int()) insert(first, last);
    while (first) {
        struct node *next = first->next[0];
        free(first);
        first = next;
    }
}
