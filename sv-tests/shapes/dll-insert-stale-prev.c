/* An insertion in the middle leaves the successor's back link as it was. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct line {
    struct line *next, *prev;
};

static void insert_after(struct line *cursor) {
    struct line *line = malloc(sizeof *line);
    line->prev = cursor;
    line->next = cursor->next;
    if (line->next && !cursor->prev)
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
