#include <stdio.h>
#include <stdlib.h>
int main(void) {
    char *buffer = malloc(256);
    setvbuf(stdout, buffer, _IOFBF, 256);
    free(buffer);
    puts("late");
}
