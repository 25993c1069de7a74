/* Handlers run last first, after exit and after main returns. */
#include <stdlib.h>

extern _Bool __VERIFIER_nondet_bool(void);

static void **outer;

static void free_outer(void) {
    free(outer);
}

static void free_inner(void) {
    free(*outer);
}

int main(void) {
    outer = malloc(sizeof *outer);
    *outer = malloc(1);
    atexit(free_outer);
    atexit(free_inner);
    if (__VERIFIER_nondet_bool())
        exit(1);
    return 0;
}
