/* A red-black tree with parent pointers. Removal takes for granted that a black node has a sibling. */
#include <stdlib.h>

#include "../proofs/prelude.h"

enum colour { RED, BLACK };

struct node {
    struct node *child[2], *parent;
    enum colour colour;
    int key;
};

static struct node *root;

static int is_red(struct node *node) {
    return node && node->colour == RED;
}

static void replace(struct node *old, struct node *new) {
    struct node *parent = old->parent;
    if (!parent)
        root = new;
    else if (parent->child[0] == old)
        parent->child[0] = new;
    else
        parent->child[1] = new;
    if (new)
        new->parent = parent;
}

/* Moves a node down to one side. */
static void rotate(struct node *node, int side) {
    struct node *top = node->child[!side], *inner = top->child[side];
    replace(node, top);
    node->child[!side] = inner;
    if (inner)
        inner->parent = node;
    top->child[side] = node;
    node->parent = top;
}

static void insert(int key) {
    struct node *parent = NULL, **link = &root;
    while (*link) {
        parent = *link;
        link = key < parent->key ? &parent->child[0] : &parent->child[1];
    }
    struct node *node = *link = malloc(sizeof *node);
    *node = (struct node){.parent = parent, .colour = RED, .key = key};
    while (is_red(parent = node->parent)) {
        struct node *above = parent->parent;
        int side = above->child[1] == parent;
        struct node *uncle = above->child[!side];
        above->colour = RED;
        if (is_red(uncle)) {
            parent->colour = uncle->colour = BLACK;
            node = above;
            continue;
        }
        if (parent->child[!side] == node) {
            rotate(parent, side);
            parent = node;
        }
        parent->colour = BLACK;
        rotate(above, !side);
        break;
    }
    root->colour = BLACK;
}

/* The ways down through `node`, which may be null, have one black node too few. */
static void mend(struct node *node, struct node *parent) {
    while (parent && !is_red(node)) {
        int side = parent->child[0] != node;
        struct node *sibling = parent->child[!side];
        if (sibling->colour == RED) {
            sibling->colour = BLACK;
            parent->colour = RED;
            rotate(parent, side);
            sibling = parent->child[!side];
        }
        if (!is_red(sibling->child[0]) && !is_red(sibling->child[1])) {
            sibling->colour = RED;
            if (FAULTY && parent->parent && parent->colour == BLACK)
                return;
            node = parent;
            parent = node->parent;
            continue;
        }
        if (!is_red(sibling->child[!side])) {
            rotate(sibling, !side);
            sibling = sibling->parent;
        }
        sibling->colour = parent->colour;
        parent->colour = sibling->child[!side]->colour = BLACK;
        rotate(parent, side);
        return;
    }
    if (node)
        node->colour = BLACK;
}

static void erase(struct node *node) {
    if (node->child[0] && node->child[1]) {
        struct node *next = node->child[1];
        while (next->child[0])
            next = next->child[0];
        node->key = next->key;
        node = next;
    }
    struct node *child = node->child[0] ? node->child[0] : node->child[1], *parent = node->parent;
    enum colour colour = node->colour;
    replace(node, child);
    free(node);
    if (colour == BLACK)
        mend(child, parent);
}

int main(void) {
    while (ANY) {
        int key = ANY;
        struct node *node = root;
        while (node && node->key != key)
            node = key < node->key ? node->child[0] : node->child[1];
        if (node)
            erase(node);
        else
            insert(key);
    }
    while (root)
        erase(root);
}
