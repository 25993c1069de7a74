/* The cell takes the key of the first one. */
#include "list.h"

int main(void) {
    struct node *list = any_ascending_list();
    while (any()) {
        int key = any();
        struct node *at = list;
        while (at && at->key < key)
            at = at->next;
        if (at && at->key == key && at->next) {
            struct node *next = at->next;
            *at = (struct node){next->next, list->key};
            free(next);
        }
    }
    require_ascending(list);
}
