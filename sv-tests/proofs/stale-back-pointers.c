/* Cells move to a second list with their back pointers left as they were, so that these may point anywhere. */
#include <stdlib.h>

#include "prelude.h"

struct cell {
    struct cell *next, *prev;
};

static void release(struct cell *list) {
    while (list) {
        struct cell *next = list->next;
        if (FAULTY) {
            struct cell *volatile *volatile field = &list->prev;
            if (*field)
                (*field)->prev = NULL;
        }
        free(list);
        list = next;
    }
}

int main(void) {
    struct cell *list = NULL, *bin = NULL;
    while (ANY) {
        struct cell *cell = calloc(1, sizeof *cell);
        cell->next = list;
        if (list)
            list->prev = cell;
        list = cell;
    }
    for (struct cell **place = &list; *place;) {
        struct cell *cell = *place;
        if (ANY) {
            *place = cell->next;
            cell->next = bin;
            bin = cell;
        } else {
            place = &cell->next;
        }
    }
    release(bin);
    release(list);
    return 0;
}
