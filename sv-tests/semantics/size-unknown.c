/* A size that is only compared with offsets needs no enumeration. */
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
    int count = __VERIFIER_nondet_int();
    if (count < 3)
        return 0;
    int *array = malloc(count * sizeof *array);
    memset(array, 0, count * sizeof *array);
    array[array[2]] = 1;
    free(array);
    return 0;
}
