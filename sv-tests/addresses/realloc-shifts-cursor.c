/* A cursor is shifted only if its block has moved. */
#include <stdint.h>
#include <stdlib.h>
int main(void) {
    char *text = malloc(4), *cursor = text + 2;
    intptr_t before = (intptr_t)text;
    text = realloc(text, 32);
    intptr_t shift = (intptr_t)text - before;
    if (shift)
        cursor += shift;
    *cursor = 0;
    free(text);
}
