/* 100,000 writes in a scattered order, and a sum of them. */
#include <stdlib.h>

extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    enum { COUNT = 100000 };
    long *array = malloc(COUNT * sizeof *array), sum = 0;
    for (long i = 0; i < COUNT; i++)
        array[i * 7919 % COUNT] = i;
    for (int i = 0; i < COUNT; i++)
        sum += array[i];
    expect(sum == 4999950000);
    free(array);
    return 0;
}
