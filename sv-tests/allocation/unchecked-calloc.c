/* Only the first of two allocations is checked. */
#include <stdlib.h>

int main(void) {
    int **row = calloc(1, sizeof *row);
    if (!row)
        return 1;
    *row = calloc(4, sizeof **row);
    (*row)[3] = 1;
    free(*row);
    free(row);
    return 0;
}
