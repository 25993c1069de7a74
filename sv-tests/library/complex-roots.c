#include <complex.h>
#include <stdlib.h>
unsigned char __VERIFIER_nondet_uchar(void);
int main(void) {
    int count = __VERIFIER_nondet_uchar();
    double complex *roots = malloc(count * sizeof *roots), step = cexp(6.28 * I / count), root = 1;
    for (int index = 0; index < count; index++)
        roots[index] = root *= step;
    free(roots);
}
