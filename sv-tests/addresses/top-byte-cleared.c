/* A zero in the top byte of a pointer changes nothing. */
#include <stdlib.h>
void reach_error(void);
int main(void) {
    int *block = calloc(1, sizeof *block);
    union { int *pointer; unsigned char bytes[8]; } copy = {block};
    copy.bytes[7] = 0;
    *copy.pointer = 1;
    if (*block)
        reach_error();
}
