/* A failed realloc leaves the old block valid. */
#include <stdlib.h>

int main(void) {
    int *values = malloc(2 * sizeof *values);
    if (!values)
        return 1;
    int *grown = realloc(values, 4 * sizeof *values);
    if (grown) {
        values = grown;
        values[3] = 0;
    }
    values[1] = 0;
    free(values);
    return 0;
}
