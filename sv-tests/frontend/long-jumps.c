// Each jump reaches the right call of the right frame, also through a callback.
#include <setjmp.h>
#include <stdlib.h>
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

static jmp_buf sorting;
static int refuse(const void *left, const void *right) { longjmp(sorting, 0); }
static int throw(jmp_buf *handler, int value) { longjmp(*handler, value); }

static int nested(int depth, jmp_buf *outermost) {
    jmp_buf own;
    volatile int kept = depth;
    int value = setjmp(own);
    if (value)
        return 100 * kept + value;
    kept = depth < 3 ? nested(depth + 1, outermost ? outermost : &own) : throw(outermost, 7);
    reach_error();
    return 0;
}

int main(void) {
    CHECK(nested(1, 0) == 107);
    jmp_buf retry;
    volatile int attempts = 0;
    int cells[2] = {0};
    setjmp(retry);
    attempts++;
    switch (setjmp(sorting)) {
    case 0: qsort(cells, 2, sizeof *cells, refuse);
    default: reach_error();
    case 1: break;
    }
    if (attempts < 3)
        throw(&retry, 1);
    CHECK(attempts == 3);
}
