/* A link that is stored relative to its own cell leads to its target. */
#include <stdint.h>
#include <stdlib.h>
struct cell { intptr_t next; int value; };
static struct cell *follow(struct cell *cell) { return (struct cell *)((char *)cell + cell->next); }
int main(void) {
    struct cell *first = malloc(sizeof *first), *second = malloc(sizeof *second);
    first->next = (intptr_t)second - (intptr_t)first;
    follow(first)->value = 1;
    free(follow(first));
    free(first);
}
