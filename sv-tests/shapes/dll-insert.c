/* Inserts lines anywhere in a doubly linked list, with a cursor that moves both ways. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct line {
    struct line *next, *prev;
};

static void insert_after(struct line *cursor) {
    struct line *line = malloc(sizeof *line);
    line->prev = cursor;
    line->next = cursor->next;
    if (line->next)
        line->next->prev = line;
    cursor->next = line;
}

int main(void) {
    struct line *cursor = calloc(1, sizeof *cursor);
    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int())
            insert_after(cursor);
        else if (cursor->next && __VERIFIER_nondet_int())
            cursor = cursor->next;
        else if (cursor->prev)
            cursor = cursor->prev;
    }
    while (cursor->next)
        cursor = cursor->next;
    while (cursor) {
        struct line *prev = cursor->prev;
        free(cursor);
        cursor = prev;
    }
    return 0;
}
