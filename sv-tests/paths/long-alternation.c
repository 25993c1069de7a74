/* A cell is lost only after 24 changes of colour in a row, which chance alone does not produce. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct cell {
    struct cell *next;
    int is_red;
};

int main(void) {
    struct cell *list = NULL;
    while (__VERIFIER_nondet_int()) {
        struct cell *cell = calloc(1, sizeof *cell);
        if (__VERIFIER_nondet_int())
            cell->is_red = 1;
        cell->next = list;
        list = cell;
    }
    for (int changes = 0; list;) {
        struct cell *next = list->next;
        changes = next && next->is_red != list->is_red ? changes + 1 : 0;
        if (changes != 24)
            free(list);
        list = next;
    }
}
