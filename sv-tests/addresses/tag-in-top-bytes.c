/* The top two bytes of an address are free for a tag. */
#include <stdint.h>
#include <stdlib.h>
int main(void) {
    int *block = malloc(sizeof *block);
    uintptr_t tagged = (uintptr_t)block | 0xbeeful << 48;
    *(int *)(tagged & ((1ul << 48) - 1)) = 1;
    free(block);
}
