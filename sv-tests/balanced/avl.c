/* Insertion into an AVL tree. A rotation takes for granted that the heavy side has the nodes it moves. */
#include <stdlib.h>

#include "../proofs/prelude.h"

struct node {
    struct node *left, *right, *parent;
    /* The height of the right subtree, less that of the left one. */
    int balance;
    int key;
};

static struct node *root;

/* Moves a node above its parent. */
static void lift(struct node *node) {
    struct node *parent = node->parent, *above = parent->parent, *inner;
    if (parent->left == node) {
        inner = parent->left = node->right;
        node->right = parent;
    } else {
        inner = parent->right = node->left;
        node->left = parent;
    }
    if (inner)
        inner->parent = parent;
    parent->parent = node;
    node->parent = above;
    if (!above)
        root = node;
    else if (above->left == parent)
        above->left = node;
    else
        above->right = node;
}

/* The subtree of `node` has grown. */
static void mend(struct node *node) {
    for (struct node *parent; (parent = node->parent); node = parent) {
        int side = parent->left == node ? -1 : 1;
        if (parent->balance == 0) {
            parent->balance = side;
            continue;
        }
        if (parent->balance != side) {
            parent->balance = FAULTY && parent->parent ? -side : 0;
        } else if (node->balance == side) {
            lift(node);
            parent->balance = node->balance = 0;
        } else {
            struct node *inner = side < 0 ? node->right : node->left;
            lift(inner);
            lift(inner);
            parent->balance = inner->balance == side ? -side : 0;
            node->balance = inner->balance == -side ? side : 0;
            inner->balance = 0;
        }
        return;
    }
}

/* Goes down along the heavy sides, which are never empty. */
static int deepest_key(struct node *node) {
    while (node->balance || node->left)
        node = node->balance < 0 ? node->left : node->right;
    return node->key;
}

static void destroy(struct node *node) {
    if (node) {
        destroy(node->left);
        destroy(node->right);
        free(node);
    }
}

int main(void) {
    while (ANY) {
        struct node *parent = NULL, **link = &root;
        int key = ANY;
        while (*link) {
            parent = *link;
            link = key < parent->key ? &parent->left : &parent->right;
        }
        struct node *node = *link = calloc(1, sizeof *node);
        node->parent = parent;
        node->key = key;
        mend(node);
    }
    if (root)
        deepest_key(root);
    destroy(root);
}
