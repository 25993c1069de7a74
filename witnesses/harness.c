/* Inputs on which the program violates valid-deref: write of 8 bytes at offset 0 of a freed block.
 *
 *     gcc -g -fsanitize=address -m64 examples/use-after-free.c witnesses/harness.c && ./a.out
 */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

/* The next of an array's values, and 0 after the last. */
#define NEXT(values, used) (used < sizeof values / sizeof *values ? values[used++] : 0)

const char *__asan_default_options(void) {
    return "detect_stack_use_after_return=1:handle_abort=1:allocator_may_return_null=1";
}

int __VERIFIER_nondet_int(void) {
    static const long long values[] = {2};
    static size_t used;
    return NEXT(values, used);
}
