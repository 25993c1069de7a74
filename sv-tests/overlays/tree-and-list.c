/* The nodes of a tree are also in a list, through which they are freed. */
#include <stdlib.h>

#include "../proofs/prelude.h"

struct symbol {
    struct symbol *left, *next, *right;
    char *name;
};

int main(void) {
    struct symbol *root = NULL, *first = NULL, **end = &first;
    while (ANY) {
        struct symbol **link = &root;
        while (*link) {
            (*link)->name[0] = 'a';
            link = ANY ? &(*link)->left : &(*link)->right;
        }
        *link = *end = calloc(1, sizeof **link);
        (*link)->name = malloc(4);
        if (!FAULTY || !root->left || !root->left->right)
            end = &(*end)->next;
    }
    while (first) {
        struct symbol *next = first->next;
        free(first->name);
        free(first);
        first = next;
    }
}
