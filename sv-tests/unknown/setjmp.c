/* Jumps out of a function are not modelled. */
#include <setjmp.h>
#include <stdlib.h>

static jmp_buf recovery;

int main(void) {
    if (!setjmp(recovery))
        longjmp(recovery, 1);
    return 0;
}
