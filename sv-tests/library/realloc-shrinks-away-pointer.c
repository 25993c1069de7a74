/* Shrinking drops the only pointer to a block. */
#include <stdlib.h>

int main(void) {
    void **slots = calloc(2, sizeof *slots);
    slots[1] = malloc(1);
    slots = realloc(slots, sizeof *slots);
    exit(0);
    return 0;
}
