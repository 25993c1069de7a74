/* Exactly one cell of a list is marked, at any position. */
#include <stdlib.h>

#include "prelude.h"

struct cell {
    struct cell *next;
    int marked;
};

int main(void) {
    struct cell *list = NULL;
    do {
        struct cell *cell = malloc(sizeof *cell);
        *cell = (struct cell){list, 0};
        list = cell;
    } while (ANY);
    for (struct cell *cell = list; cell; cell = cell->next)
        if (!cell->next || ANY) {
            cell->marked = 1;
            if (!FAULTY)
                break;
        }
    struct cell *cell = list;
    while (!cell->marked)
        cell = cell->next;
    for (cell = cell->next; cell; cell = cell->next)
        if (cell->marked)
            reach_error();
    return 0;
}
