/* The search compares with the cell that it has already passed. */
#include "list.h"

int main(void) {
    struct node *list = any_list(), head = {NULL};
    while (list) {
        struct node *node = list, *before = &head;
        list = list->next;
        while (before->next && before->key <= node->key)
            before = before->next;
        node->next = before->next;
        before->next = node;
    }
    require_ascending(head.next);
}
