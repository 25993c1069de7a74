/* A failed realloc overwrites the only pointer to the old block. */
#include <stdlib.h>

int main(void) {
    char *buffer = malloc(8);
    if (!buffer)
        return 1;
    buffer = realloc(buffer, 16);
    free(buffer);
    return 0;
}
