// Equal `const` variables are distinct objects, and what they point to may be written.
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

static const char first[] = "same", second[] = "same";
static int *cell;
static int **const places[] = {&cell};

int main(void) {
    const char *volatile name = first;
    while (__VERIFIER_nondet_int()) {
        *places[0] = malloc(sizeof *cell);
        if (name != second)
            free(cell);
    }
}
