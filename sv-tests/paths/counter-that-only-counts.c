/* A counter that nothing depends on does not keep states apart. */
#include <stdlib.h>

extern _Bool __VERIFIER_nondet_bool(void);

int main(void) {
    unsigned long rounds = 0;
    while (__VERIFIER_nondet_bool()) {
        free(malloc(1));
        rounds++;
    }
    return 0;
}
