/* Three cells are linked by the exclusive or of their neighbours. */
#include <stdint.h>
#include <stdlib.h>
struct cell { uintptr_t both; };
int main(void) {
    struct cell *head = NULL, *before = NULL;
    for (int count = 0; count < 3; count++) {
        struct cell *cell = malloc(sizeof *cell);
        cell->both = (uintptr_t)head;
        if (head)
            head->both ^= (uintptr_t)cell;
        head = cell;
    }
    while (head) {
        struct cell *next = (struct cell *)(head->both ^ (uintptr_t)before);
        free(before = head);
        head = next;
    }
}
