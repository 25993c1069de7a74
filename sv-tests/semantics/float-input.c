/* The bug needs a float input in a certain range. */
#include <stdlib.h>

extern double __VERIFIER_nondet_double(void);

int main(void) {
    void *p = malloc(1);
    if (__VERIFIER_nondet_double() > 0.5)
        free(p);
    free(p);
    return 0;
}
