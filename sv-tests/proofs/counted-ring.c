/* A ring through a variable that is itself a cell, with a count of the others. */
#include <stdlib.h>

#include "prelude.h"

struct cell {
    struct cell *next;
};

int main(void) {
    struct cell head = {&head};
    size_t count = 0;
    for (; ANY; count++) {
        struct cell *cell = malloc(sizeof *cell);
        cell->next = head.next;
        head.next = cell;
    }
    size_t seen = 0;
    for (struct cell *cell = head.next; cell != &head; cell = cell->next)
        seen++;
    if (FAULTY && seen == 7)
        count--;
    while (count--) {
        struct cell *first = head.next;
        head.next = first->next;
        free(first);
    }
    return 0;
}
