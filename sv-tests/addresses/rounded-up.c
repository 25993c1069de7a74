/* There is room to round an address up to a line of 128 bytes. */
#include <stdint.h>
#include <stdlib.h>
int main(void) {
    void *raw = malloc(100 + 127);
    char *line = (char *)(((uintptr_t)raw + 127) / 128 * 128);
    line[0] = line[99] = 1;
    free(raw);
}
