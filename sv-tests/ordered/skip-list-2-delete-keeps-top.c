/* The node stays on the top level. */
#define LEVELS 2
#include "skip-list.h"

int main(void) {
    struct node *head = calloc(1, sizeof *head);
    while (any()) {
        struct node *before[LEVELS];
        int key = any();
        find(head, key, before);
        struct node *node = before[0]->next[0];
        if (!node || node->key != key) {
            link_after(before, key);
            continue;
        }
        for (int level = 0; level < LEVELS - 1 && before[level]->next[level] == node; level++)
            before[level]->next[level] = node->next[level];
        free(node);
    }
    destroy(head);
}
