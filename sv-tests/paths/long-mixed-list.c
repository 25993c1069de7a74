/* The bug needs 60 elements, each of which doubles the number of states. */
#include <stdlib.h>

extern _Bool __VERIFIER_nondet_bool(void);

struct node {
    struct node *next;
    int key;
};

static struct node *push(struct node *list, int key) {
    struct node *node = malloc(sizeof *node);
    node->next = list;
    node->key = key;
    return node;
}

static void destroy(struct node *list) {
    while (list) {
        struct node *next = list->next;
        free(list);
        list = next;
    }
}

int main(void) {
    struct node *list = NULL;
    int keys[59], count = 0;
    while (__VERIFIER_nondet_bool())
        list = push(list, __VERIFIER_nondet_bool() ? 1 : 2);
    for (struct node *node = list; node; node = node->next)
        keys[count++] = node->key;
    destroy(list);
    return 0;
}
