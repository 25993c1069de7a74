/* The size of the array overflows 32 bits. */
#include <stdlib.h>

extern unsigned int __VERIFIER_nondet_uint(void);

int main(void) {
    unsigned int count = __VERIFIER_nondet_uint();
    if (count < 2)
        return 0;
    int *array = malloc(count * sizeof *array);
    array[1] = 0;
    free(array);
    return 0;
}
