/* A stack parks its spare cells in a growing array. Used slots and parked cells keep their old pointers. */
#include <stdlib.h>

#include "../proofs/prelude.h"

struct cell {
    struct cell *next;
    int value;
};

static struct cell *top, **spare;
static size_t spares, room;

static void push(int value) {
    struct cell *cell = spares ? spare[--spares] : malloc(sizeof *cell);
    cell->value = value;
    cell->next = top;
    top = cell;
}

static void pop(void) {
    if (spares == room) {
        if (room > 1000000)
            abort();
        room = room ? 2 * room : 4;
        spare = realloc(spare, room * sizeof *spare);
    }
    spare[spares++] = top;
    if (!FAULTY || spares != 6)
        top = top->next;
}

int main(void) {
    while (ANY) {
        if (top && ANY)
            pop();
        else
            push(ANY);
    }
    while (top)
        pop();
    while (spares)
        free(spare[--spares]);
    free(spare);
}
