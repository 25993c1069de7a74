/* A key that equals the largest passes it. */
#include "list.h"

int main(void) {
    struct node *last = cons(any(), NULL), *list = last;
    while (any()) {
        int key = any();
        if (key > last->key)
            continue;
        struct node **link = &list;
        while ((*link)->key <= key)
            link = &(*link)->next;
        *link = cons(key, *link);
    }
    while (list) {
        struct node *next = list->next;
        free(list);
        list = next;
    }
}
