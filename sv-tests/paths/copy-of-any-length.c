// Any byte of a copy of any length equals the original's.
#include <stdlib.h>
#include <string.h>

size_t __VERIFIER_nondet_size_t(void);
void reach_error(void);

int main(void) {
    size_t size = __VERIFIER_nondet_size_t(), skipped = __VERIFIER_nondet_size_t(), index = __VERIFIER_nondet_size_t();
    if (size > 1ul << 40 || skipped >= size || index >= size - skipped)
        return 0;
    char *original = malloc(size), *copy = malloc(size);
    memcpy(copy, original + skipped, size - skipped);
    if (copy[index] != original[skipped + index])
        reach_error();
}
