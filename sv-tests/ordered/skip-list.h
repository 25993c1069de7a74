/* Skip lists of LEVELS levels that are searched by key. Only the order keeps the levels in step. */
#include "prelude.h"

struct node {
    int key;
    struct node *next[LEVELS];
};

/* Gives the last node of each level whose key is smaller. */
static void find(struct node *at, int key, struct node *before[]) {
    for (int level = LEVELS - 1; level >= 0; level--) {
        while (at->next[level] && at->next[level]->key < key)
            at = at->next[level];
        before[level] = at;
    }
}

static void link_after(struct node *before[], int key) {
    struct node *node = calloc(1, sizeof *node);
    node->key = key;
    for (int level = 0; level < LEVELS && (level == 0 || any()); level++) {
        node->next[level] = before[level]->next[level];
        before[level]->next[level] = node;
    }
}

static void destroy(struct node *at) {
    while (at) {
        struct node *next = at->next[0];
        free(at);
        at = next;
    }
}
