/* Deletion keeps a doubly linked list sorted. */
#include "dll.h"

int main(void) {
    struct node *list = any_descending_list();
    while (any()) {
        unsigned key = __VERIFIER_nondet_uint();
        struct node *at = list;
        while (at && at->key > key)
            at = at->next;
        if (!at || at->key != key)
            continue;
        *(at->prev ? &at->prev->next : &list) = at->next;
        if (at->next)
            at->next->prev = at->prev;
        free(at);
    }
    require_descending(list);
}
