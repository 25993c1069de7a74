/* A pointer whose top byte was cleared still holds its block. */
#include <stdlib.h>
union { int *pointer; unsigned char bytes[8]; } held;
int main(void) {
    held.pointer = malloc(sizeof(int));
    held.bytes[7] = 0;
    exit(0);
}
