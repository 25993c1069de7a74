/* The rules do not say whether an encoded address keeps its block. */
#include <stdint.h>
#include <stdlib.h>
uintptr_t hidden;
int main(void) {
    hidden = (uintptr_t)malloc(1) ^ 0x5a5a5a5a5a;
}
