#include <stdlib.h>

#include "two-files.h"

extern struct cell *rest(struct cell *);
static int count = 5;
const int sizes[3];
struct cell *stack;

void push(struct cell **top) {
    struct cell *cell = malloc(count * sizeof *cell / 5);
    cell->next = *top;
    *top = cell;
}

void finish(void) {
    for (struct cell *next; stack; stack = next) {
        next = rest(stack);
        free(stack);
    }
}
