// The function that called `setjmp` has returned.
#include <setjmp.h>

static jmp_buf stale;
static void prepare(void) { setjmp(stale); }

int main(void) {
    prepare();
    longjmp(stale, 1);
}
