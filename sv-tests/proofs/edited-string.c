/* A string of any length stays terminated while its other characters change. */
#include <stdlib.h>

#include "prelude.h"

int main(void) {
    int size = ANY, length = 0;
    if (size < 1)
        return 0;
    char *text = malloc(size);
    text[size - 1] = 0;
    for (int index = 0; index < size - 1 + FAULTY; index++)
        text[index] = 'x';
    while (text[length])
        length++;
    free(text);
    return 0;
}
