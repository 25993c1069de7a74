// The jump drops a frame that holds a block.
#include <setjmp.h>
#include <stdlib.h>

static jmp_buf failed;
static void fail(void) { longjmp(failed, 1); }
static void work(void) {
    char *scratch = malloc(8);
    fail();
    free(scratch);
}
int main(void) {
    if (!setjmp(failed))
        work();
}
