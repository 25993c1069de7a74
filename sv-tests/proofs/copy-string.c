/* A hand-written copy of a string of any length stops at its terminator. */
#include <stdlib.h>

#include "prelude.h"

int main(void) {
    int size = ANY;
    if (size < 2)
        return 0;
    char *text = malloc(size), *copy = malloc(size - FAULTY);
    for (int index = 0; index < size - 1; index++)
        text[index] = ANY;
    text[size - 1] = 0;
    for (char *from = text, *to = copy; (*to = *from); from++, to++) {
    }
    free(text);
    free(copy);
    return 0;
}
