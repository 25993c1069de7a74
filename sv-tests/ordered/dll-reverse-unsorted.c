/* The list was not sorted to begin with. */
#include "dll.h"

int main(void) {
    struct node *list = any_list(), *reversed = NULL;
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
