// An element lies within its block, whatever the sizes, and a mask of all ones leaves its address as it is.
#include <stdint.h>
#include <stdlib.h>

size_t __VERIFIER_nondet_size_t(void);
void reach_error(void);

int main(void) {
    size_t each = __VERIFIER_nondet_size_t(), length = __VERIFIER_nondet_size_t(), index = __VERIFIER_nondet_size_t();
    size_t size;
    if (each == 0 || each > 8 || index >= length || __builtin_mul_overflow(each, length, &size) || size > 1ul << 40)
        return 0;
    char *block = malloc(size);
    uintptr_t mask = -((index - length) >> 63);
    char *element = (char *)((uintptr_t)(block + index * each) & mask);
    if (element < block || element + each > block + size)
        reach_error();
}
