/* Insertion keeps a doubly linked list sorted. */
#include "dll.h"

int main(void) {
    struct node *list = NULL;
    while (any()) {
        unsigned key = __VERIFIER_nondet_uint();
        if (!list || key >= list->key) {
            list = cons(key, list);
            continue;
        }
        struct node *at = list;
        while (at->next && at->next->key > key)
            at = at->next;
        at->next = cons(key, at->next);
        at->next->prev = at;
    }
    require_descending(list);
}
