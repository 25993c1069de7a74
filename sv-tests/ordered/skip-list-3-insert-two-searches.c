/* The lowest level is searched for another key than the levels above. */
#define LEVELS 3
#include "skip-list.h"

int main(void) {
    struct node *head = calloc(1, sizeof *head);
    while (any()) {
        struct node *before[LEVELS];
        int key = any();
        find(head, key, before);
        struct node *other[LEVELS];
        find(head, any(), other);
        before[0] = other[0];
        link_after(before, key);
    }
    for (struct node *top = head, *at = head; top; top = top->next[LEVELS - 1])
        while (at != top)
            at = at->next[0];
    destroy(head);
}
