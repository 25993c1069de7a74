/* The aligned allocators keep their promise, and posix_memalign refuses a bad alignment. */
#include <stdint.h>
#include <stdlib.h>
void reach_error(void);
int main(void) {
    void *block = NULL;
    if ((uintptr_t)aligned_alloc(256, 256) % 256 || posix_memalign(&block, 24, 8) != 22 || block)
        reach_error();
    if (posix_memalign(&block, 64, 8) || (uintptr_t)block % 64)
        reach_error();
}
