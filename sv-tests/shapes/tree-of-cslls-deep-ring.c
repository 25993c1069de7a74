/* Two levels down, a symbol is assumed to have a single alias. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct alias {
    struct alias *next;
};

struct symbol {
    struct symbol *left, *right;
    struct alias *aliases;
};

static struct symbol *new_symbol(void) {
    struct symbol *symbol = calloc(1, sizeof *symbol);
    struct alias *first = symbol->aliases = malloc(sizeof *first);
    first->next = first;
    while (__VERIFIER_nondet_int()) {
        struct alias *alias = malloc(sizeof *alias);
        alias->next = first->next;
        first->next = alias;
    }
    return symbol;
}

static void free_symbol(struct symbol *symbol) {
    struct alias *first = symbol->aliases;
    while (first->next != first) {
        struct alias *alias = first->next;
        first->next = alias->next;
        free(alias);
    }
    free(first);
    free(symbol);
}

int main(void) {
    struct symbol *root = new_symbol();
    while (__VERIFIER_nondet_int()) {
        struct symbol *fresh = new_symbol(), *symbol = root;
        while (symbol->left && symbol->right)
            symbol = __VERIFIER_nondet_int() ? symbol->left : symbol->right;
        if (!symbol->left && (symbol->right || __VERIFIER_nondet_int()))
            symbol->left = fresh;
        else
            symbol->right = fresh;
    }
    while (root) {
        struct symbol *parent = NULL, *symbol = root;
        while (symbol->left || symbol->right) {
            parent = symbol;
            symbol = symbol->left ? symbol->left : symbol->right;
        }
        if (!parent)
            root = NULL;
        else if (parent->left == symbol)
            parent->left = NULL;
        else
            parent->right = NULL;
        if (parent && parent != root)
            symbol->aliases->next = symbol->aliases;
        free_symbol(symbol);
    }
    return 0;
}
