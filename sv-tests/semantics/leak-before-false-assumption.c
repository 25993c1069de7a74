/* A run that is cut off has still lost its block. */
#include <stdlib.h>

extern void __VERIFIER_assume(int);

int main(void) {
    malloc(4);
    __VERIFIER_assume(0);
    return 0;
}
