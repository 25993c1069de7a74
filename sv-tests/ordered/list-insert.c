/* Insertion keeps a list sorted. Keys are compared by a function that gives a sign. */
#include "list.h"

static int compare(const struct node *a, const struct node *b) {
    return (a->key > b->key) - (a->key < b->key);
}

int main(void) {
    struct node *list = NULL;
    while (any()) {
        struct node *node = cons(any(), NULL), **link = &list;
        while (*link && compare(*link, node) < 0)
            link = &(*link)->next;
        node->next = *link;
        *link = node;
    }
    require_ascending(list);
}
