/* A branch has two or three children, and the descent picks one by a remainder. */
#include <stdlib.h>

#include "prelude.h"

struct node {
    int is_leaf, count;
    struct node *children[3];
};

static struct node *grow(void) {
    struct node *node = malloc(sizeof *node);
    node->is_leaf = !ANY;
    node->count = node->is_leaf ? 0 : ANY ? 2 : 3;
    for (int index = 0; index < node->count; index++)
        node->children[index] = grow();
    return node;
}

static void fell(struct node *node) {
    for (int index = 0; index < node->count; index++)
        fell(node->children[index]);
    free(node);
}

int main(void) {
    struct node *root = grow();
    for (struct node *node = root; !node->is_leaf;)
        node = node->children[(unsigned)ANY % (FAULTY ? 3 : node->count)];
    fell(root);
    return 0;
}
