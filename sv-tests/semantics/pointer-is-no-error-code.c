/* No object lies among the highest addresses, where kernels keep error codes. */
#include <stdlib.h>

extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    void *p = malloc(1);
    expect((unsigned long)p < (unsigned long)-4095);
    free(p);
    return 0;
}
