/* A sorted list that is reversed descends. */
#include "list.h"

int main(void) {
    struct node *list = any_ascending_list(), *reversed = NULL;
    while (list) {
        struct node *next = list->next;
        list->next = reversed;
        reversed = list;
        list = next;
    }
    for (; reversed && reversed->next; reversed = reversed->next)
        if (reversed->key < reversed->next->key)
            reach_error();
}
