/* Each level of a recursion leaves stale pointers into the list that it hands down. */
#include <stdlib.h>

#include "prelude.h"

struct node {
    struct node *next;
};

/* Gives the cells of `list` in some order, followed by `rest`. */
static struct node *shuffle(struct node *list, struct node *rest) {
    if (!list)
        return rest;
    struct node *halves[2] = {NULL, NULL}, *front, *back;
    for (struct node *at = list->next, *next; at; at = next) {
        int half = ANY & 1;
        next = at->next;
        at->next = halves[half];
        halves[half] = at;
    }
    front = halves[0];
    back = halves[1];
    list->next = shuffle(back, FAULTY && rest ? list->next : rest);
    return shuffle(front, list);
}

int main(void) {
    struct node *list = NULL;
    while (ANY) {
        struct node *node = malloc(sizeof *node);
        node->next = list;
        list = node;
    }
    for (list = shuffle(list, NULL); list;) {
        struct node *next = list->next;
        free(list);
        list = next;
    }
}
