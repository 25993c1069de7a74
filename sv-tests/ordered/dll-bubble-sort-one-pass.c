/* Only an exchange of the first two cells counts as a change. */
#include "dll.h"

int main(void) {
    struct node *list = any_list();
    for (int changed = 1; changed;) {
        changed = 0;
        for (struct node *at = list; at && at->next;) {
            struct node *next = at->next;
            if (at->key >= next->key) {
                at = next;
                continue;
            }
            *(at->prev ? &at->prev->next : &list) = next;
            if (next->next)
                next->next->prev = at;
            next->prev = at->prev;
            at->next = next->next;
            next->next = at;
            at->prev = next;
            changed |= next == list;
        }
    }
    require_descending(list);
}
