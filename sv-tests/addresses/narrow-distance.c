/* A distance that fits into 32 bits still leads to the other block. */
#include <stdint.h>
#include <stdlib.h>
void reach_error(void);
int main(void) {
    int *a = calloc(1, sizeof *a), *b = calloc(1, sizeof *b);
    int32_t distance = (char *)b - (char *)a;
    *(int *)((char *)a + distance) = 1;
    if (*b)
        reach_error();
}
