/* One bit of a word of flags says whether a cell owns its text. */
#include <stdlib.h>

#include "prelude.h"

enum { OWNS = 4, SEEN = FAULTY ? 12 : 8 };

struct cell {
    struct cell *next;
    unsigned flags;
    char *text;
};

int main(void) {
    static char shared[4];
    struct cell *list = NULL;
    while (ANY) {
        struct cell *cell = malloc(sizeof *cell);
        *cell = (struct cell){list, ANY & ~OWNS, shared};
        if (ANY) {
            cell->flags |= OWNS;
            cell->text = malloc(4);
        }
        list = cell;
    }
    for (struct cell *cell = list; cell; cell = cell->next)
        cell->flags |= SEEN;
    while (list) {
        struct cell *next = list->next;
        if (list->flags & OWNS)
            free(list->text);
        free(list);
        list = next;
    }
    return 0;
}
