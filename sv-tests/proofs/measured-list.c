/* A doubly linked list of any length has as many cells as were asked for. */
#include <stdlib.h>

#include "prelude.h"

struct cell {
    struct cell *next, *prev;
};

int main(void) {
    int wanted = ANY, counted = 0;
    if (wanted < 0)
        return 0;
    struct cell *list = NULL;
    for (int made = 0; made < wanted; made++) {
        struct cell *cell = malloc(sizeof *cell);
        *cell = (struct cell){list, NULL};
        if (list)
            list->prev = cell;
        list = cell;
    }
    for (struct cell *cell = list; cell; cell = cell->next) {
        counted++;
        if (FAULTY && counted == 4 && cell->next)
            cell = cell->next;
    }
    if (counted != wanted)
        reach_error();
    return 0;
}
