// The alignment is no multiple of a pointer's size, so there is no block.
#include <stdlib.h>
int main(void) {
    void *block = NULL;
    if (posix_memalign(&block, 2, 16) == 22) *(char *)block = 0;
    free(block);
}
