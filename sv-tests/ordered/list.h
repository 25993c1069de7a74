/* Singly linked lists with signed keys. */
#include "prelude.h"

struct node {
    struct node *next;
    int key;
};

static struct node *cons(int key, struct node *next) {
    struct node *node = malloc(sizeof *node);
    node->key = key;
    node->next = next;
    return node;
}

static struct node *any_list(void) {
    struct node *list = NULL;
    while (any())
        list = cons(any(), list);
    return list;
}

static struct node *any_ascending_list(void) {
    struct node *list = NULL;
    while (any()) {
        int key = any();
        if (!list || key <= list->key)
            list = cons(key, list);
    }
    return list;
}

static void require_ascending(struct node *list) {
    for (int last = INT_MIN; list; list = list->next) {
        if (list->key < last)
            reach_error();
        last = list->key;
    }
}
