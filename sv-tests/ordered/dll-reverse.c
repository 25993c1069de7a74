/* A descending doubly linked list that is reversed ascends. */
#include "dll.h"

int main(void) {
    struct node *list = any_descending_list(), *reversed = NULL;
    while (list) {
        struct node *next = list->next;
        if (next)
            next->prev = NULL;
        list->next = reversed;
        if (reversed)
            reversed->prev = list;
        reversed = list;
        list = next;
    }
    for (; reversed; reversed = reversed->next)
        if (reversed->prev && reversed->prev->key > reversed->key)
            reach_error();
}
