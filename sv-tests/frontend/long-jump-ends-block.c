// The jump ends the blocks that were entered after `setjmp`.
#include <setjmp.h>

static jmp_buf start;
static int *kept;

int main(void) {
    if (setjmp(start))
        return *kept;
    {
        int inner = 0;
        kept = &inner;
        longjmp(start, 1);
    }
}
