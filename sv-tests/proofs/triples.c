/* A list that grows and shrinks three cells at a time. */
#include <stdlib.h>

#include "prelude.h"

struct corner {
    struct corner *next;
};

static struct corner *pop(struct corner *first) {
    struct corner *rest = first->next;
    free(first);
    return rest;
}

int main(void) {
    struct corner *corners = NULL;
    while (ANY) {
        for (int index = 0; index < 3; index++) {
            struct corner *corner = malloc(sizeof *corner);
            corner->next = corners;
            corners = corner;
        }
    }
    if (FAULTY && corners && corners->next->next->next)
        corners = pop(corners);
    while (corners)
        corners = pop(pop(pop(corners)));
    return 0;
}
