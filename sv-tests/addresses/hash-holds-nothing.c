/* A few bits of an address do not keep its block. */
#include <stdint.h>
#include <stdlib.h>
unsigned bucket;
int main(void) {
    bucket = ((uintptr_t)malloc(1) >> 4) % 61;
    exit(0);
}
