/* An uninitialised index may be anything. */
#include <stdlib.h>

int main(void) {
    int table[4], *index = malloc(sizeof *index);
    if (*index >= 0)
        table[*index] = 1;
    free(index);
    return 0;
}
