// A list of any length is built in one file and freed in another. Each has a static `count` of its own.
#include "two-files.h"

int __VERIFIER_nondet_int(void);

static int count = 1;
__attribute__((weak)) void finish(void) {}

int main(void) {
    while (__VERIFIER_nondet_int())
        push(&stack);
    finish();
    return sizes[2 * count];
}
