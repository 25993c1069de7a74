/* Rounding an address up needs room that was not allocated. */
#include <stdint.h>
#include <stdlib.h>
int main(void) {
    void *raw = malloc(100);
    char *line = (char *)(((uintptr_t)raw + 127) / 128 * 128);
    line[0] = line[99] = 1;
    free(raw);
}
