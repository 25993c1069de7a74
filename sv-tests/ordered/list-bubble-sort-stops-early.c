/* An exchange of the last two keys does not count as a change. */
#include "list.h"

int main(void) {
    struct node *list = any_list();
    for (int changed = 1; changed;) {
        changed = 0;
        for (struct node *at = list; at && at->next; at = at->next)
            if (at->key > at->next->key) {
                int key = at->key;
                at->key = at->next->key;
                at->next->key = key;
                changed |= at->next->next != NULL;
            }
    }
    require_ascending(list);
}
