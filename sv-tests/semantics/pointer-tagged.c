/* The low bits of an aligned pointer can carry a tag. */
#include <stdint.h>
#include <stdlib.h>

extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    uintptr_t tagged = (uintptr_t)malloc(sizeof(long)) | 1;
    expect(tagged & 1);
    long *p = (long *)(tagged & ~(uintptr_t)3);
    *p = 0;
    free(p);
    return 0;
}
