/* The search never passes the last cell. */
#include "dll.h"

int main(void) {
    struct node *list = any_list(), *sorted = NULL;
    while (list) {
        struct node *node = list, *before = NULL, *after = sorted;
        list = list->next;
        if (list)
            list->prev = NULL;
        for (; after && after->next && after->key > node->key; after = after->next)
            before = after;
        node->prev = before;
        node->next = after;
        *(before ? &before->next : &sorted) = node;
        if (after)
            after->prev = node;
    }
    require_descending(sorted);
}
