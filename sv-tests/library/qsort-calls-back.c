/* The count is one too many, so the comparison reads past the array. */
#include <stdlib.h>

static int by_value(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }

int main(void) {
    int cells[] = {3, 1, 2};
    qsort(cells, 4, sizeof *cells, by_value);
}
