/* A string that starts with a fixed capacity, and doubles it. */
#include <stdlib.h>

#include "prelude.h"

int main(void) {
    size_t length = 0, capacity = 16;
    char *text = malloc(capacity);
    while (ANY && capacity < 1000000) {
        if (length + (FAULTY ? 1 : 2) > capacity)
            text = realloc(text, capacity *= 2);
        text[length++] = 'x';
        text[length] = 0;
    }
    free(text);
    return 0;
}
