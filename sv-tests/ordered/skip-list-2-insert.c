/* Insertion into a skip list of two levels. Every node of the top level is found on the lowest. */
#define LEVELS 2
#include "skip-list.h"

int main(void) {
    struct node *head = calloc(1, sizeof *head);
    while (any()) {
        struct node *before[LEVELS];
        int key = any();
        find(head, key, before);
        link_after(before, key);
    }
    for (struct node *top = head, *at = head; top; top = top->next[LEVELS - 1])
        while (at != top)
            at = at->next[0];
    destroy(head);
}
