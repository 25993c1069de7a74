/* Search trees without equal keys. */
#include "prelude.h"

struct node {
    struct node *left, *right;
    int key;
};

static struct node *root;

/* The link that holds a key, or that would. */
static struct node **find(int key) {
    struct node **link = &root;
    while (*link && (*link)->key != key)
        link = key < (*link)->key ? &(*link)->left : &(*link)->right;
    return link;
}

static void grow_any_tree(void) {
    while (any()) {
        int key = any();
        struct node **link = find(key);
        if (!*link) {
            *link = calloc(1, sizeof **link);
            (*link)->key = key;
        }
    }
}

/* Each key on any way down lies between those of all its ancestors. */
static void require_order(void) {
    long long low = LLONG_MIN, high = LLONG_MAX;
    for (struct node *at = root; at;) {
        if (at->key <= low || at->key >= high)
            reach_error();
        if (any()) {
            high = at->key;
            at = at->left;
        } else {
            low = at->key;
            at = at->right;
        }
    }
}
