/* A pointer up to one past the end tracks its block. */
#include <stdlib.h>

extern unsigned int __VERIFIER_nondet_uint(void);

int main(void) {
    unsigned int n = __VERIFIER_nondet_uint() % 9;
    char *p = malloc(8);
    p += n;
    p -= n;
    free(p);
    return 0;
}
