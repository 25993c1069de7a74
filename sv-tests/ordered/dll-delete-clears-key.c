/* The cell before the deleted one loses its key. */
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
        if (at->prev)
            at->prev->key = 0;
        free(at);
    }
    require_descending(list);
}
