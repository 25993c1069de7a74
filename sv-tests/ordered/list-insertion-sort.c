/* Insertion sort behind a head on the stack, whose key means nothing. */
#include "list.h"

int main(void) {
    struct node *list = any_list(), head = {NULL};
    while (list) {
        struct node *node = list, *before = &head;
        list = list->next;
        while (before->next && before->next->key <= node->key)
            before = before->next;
        node->next = before->next;
        before->next = node;
    }
    require_ascending(head.next);
}
