/* A queue of pointers into a tree, for a walk level by level. */
#include <stdlib.h>

#include "prelude.h"

struct node {
    struct node *left, *right;
    int visits;
};

struct entry {
    struct entry *next;
    struct node *node;
};

static struct entry *first, **end = &first;

static void enqueue(struct node *node) {
    if (node) {
        *end = calloc(1, sizeof **end);
        (*end)->node = node;
        end = &(*end)->next;
    }
}

static struct node *dequeue(void) {
    struct entry *entry = first;
    struct node *node = entry->node;
    first = entry->next;
    if (!first)
        end = &first;
    free(entry);
    return node;
}

static void destroy(struct node *node) {
    if (node) {
        destroy(node->left);
        destroy(node->right);
        free(node);
    }
}

int main(void) {
    struct node *root = NULL;
    while (ANY) {
        struct node **link = &root;
        while (*link)
            link = ANY ? &(*link)->left : &(*link)->right;
        *link = calloc(1, sizeof **link);
    }
    for (enqueue(root); first;) {
        struct node *node = dequeue();
        node->visits = 1;
        enqueue(node->left);
        enqueue(node->right);
        if (FAULTY && node != root && node->right && !node->right->left && !node->right->right) {
            free(node->right);
            node->right = NULL;
        }
    }
    destroy(root);
}
