/* A key grows by one on each step to the right, past the bounds from above. */
#include "prelude.h"

struct node {
    struct node *left, *right;
    int key;
};

static struct node *insert(struct node *tree, int key) {
    if (!tree) {
        tree = calloc(1, sizeof *tree);
        tree->key = key;
    } else if (key < tree->key) {
        tree->left = insert(tree->left, key);
    } else if (key > tree->key) {
        tree->right = insert(tree->right, key < INT_MAX ? key + 1 : key);
    }
    return tree;
}

static void require_between(struct node *tree, long long low, long long high) {
    if (!tree)
        return;
    if (tree->key <= low || tree->key >= high)
        reach_error();
    require_between(tree->left, low, tree->key);
    require_between(tree->right, tree->key, high);
}

int main(void) {
    struct node *root = NULL;
    while (any())
        root = insert(root, any());
    require_between(root, LLONG_MIN, LLONG_MAX);
}
