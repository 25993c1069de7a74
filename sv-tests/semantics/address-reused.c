/* A new block may get the address of a freed one. */
#include <stdint.h>
#include <stdlib.h>

extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    void *old = malloc(4);
    uintptr_t address = (uintptr_t)old;
    free(old);
    void *new = malloc(4);
    expect((uintptr_t)new != address);
    return 0;
}
