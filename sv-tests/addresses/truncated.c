/* An address does not fit into an int. */
#include <stdint.h>
#include <stdlib.h>
int main(void) {
    int *block = malloc(sizeof *block);
    *(int *)(uintptr_t)(unsigned)(uintptr_t)block = 1;
    free(block);
}
