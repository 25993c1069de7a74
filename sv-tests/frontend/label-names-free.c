// A label makes another function of the library's.
#include <stdlib.h>

void release(void *) __asm__("free");

int main(void) {
    void *block = malloc(1);
    release(block);
    free(block);
}
