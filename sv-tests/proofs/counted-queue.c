/* A queue trusts its counter, not its pointers, to tell whether it is empty. */
#include <stdlib.h>

#include "prelude.h"

struct cell {
    struct cell *next;
};

struct queue {
    struct cell *first, *last;
    size_t length;
};

static void push(struct queue *queue) {
    struct cell *cell = calloc(1, sizeof *cell);
    *(queue->length == 0 ? &queue->first : &queue->last->next) = cell;
    queue->last = cell;
    queue->length++;
}

static void pop(struct queue *queue) {
    struct cell *cell = queue->first;
    queue->first = cell->next;
    free(cell);
    if (!FAULTY || queue->length != 3)
        queue->length--;
}

int main(void) {
    struct queue *queue = calloc(1, sizeof *queue);
    while (ANY)
        push(queue);
    while (queue->length > 0)
        pop(queue);
    free(queue);
    return 0;
}
