// The handler frees a list of any length.
#include <setjmp.h>
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

static struct cell { struct cell *next; } *list;
static jmp_buf finished;

static void grow(void) {
    if (__VERIFIER_nondet_int())
        longjmp(finished, 1);
    struct cell *cell = malloc(sizeof *cell);
    cell->next = list;
    list = cell;
}

int main(void) {
    if (!setjmp(finished))
        for (;;)
            grow();
    for (struct cell *next; list; list = next) {
        next = list->next;
        free(list);
    }
}
