/* Doubly linked lists with unsigned keys. */
#include "prelude.h"

struct node {
    unsigned key;
    struct node *next, *prev;
};

static struct node *cons(unsigned key, struct node *next) {
    struct node *node = malloc(sizeof *node);
    *node = (struct node){key, next, NULL};
    if (next)
        next->prev = node;
    return node;
}

static struct node *any_list(void) {
    struct node *list = NULL;
    while (any())
        list = cons(__VERIFIER_nondet_uint(), list);
    return list;
}

static struct node *any_descending_list(void) {
    struct node *list = NULL;
    while (any()) {
        unsigned key = __VERIFIER_nondet_uint();
        if (!list || key >= list->key)
            list = cons(key, list);
    }
    return list;
}

/* Walks to the end, and compares on the way back. */
static void require_descending(struct node *list) {
    while (list && list->next)
        list = list->next;
    for (; list && list->prev; list = list->prev)
        if (list->prev->key < list->key)
            reach_error();
}
