#include <stdlib.h>
unsigned __VERIFIER_nondet_uint(void);
static int order(const void *left, const void *right) { return *(const int *)left < *(const int *)right; }
int main(void) {
    unsigned count = __VERIFIER_nondet_uint() % 1000 + 1;
    int *numbers = calloc(count, sizeof *numbers);
    qsort(numbers, count, sizeof *numbers, order);
    free(numbers);
}
