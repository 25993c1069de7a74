/* A full tree of a bounded, unknown depth. */
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

struct tree {
    struct tree *left, *right;
};

static struct tree *grow(int depth) {
    if (depth == 0)
        return NULL;
    struct tree *tree = malloc(sizeof *tree);
    tree->left = grow(depth - 1);
    tree->right = grow(depth - 1);
    return tree;
}

static int fell(struct tree *tree) {
    int count = tree ? 1 + fell(tree->left) + fell(tree->right) : 0;
    free(tree);
    return count;
}

int main(void) {
    int depth = __VERIFIER_nondet_int();
    if (depth >= 0 && depth <= 8)
        expect(fell(grow(depth)) == (1 << depth) - 1);
    return 0;
}
