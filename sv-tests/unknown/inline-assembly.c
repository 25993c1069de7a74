/* Assembly may change the pointer. */
#include <stdlib.h>

int main(void) {
    int *block = malloc(sizeof *block);
    __asm__ volatile("inc %0" : "+r"(block));
    free(block);
    return 0;
}
