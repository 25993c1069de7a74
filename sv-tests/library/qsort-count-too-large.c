#include <stdlib.h>
static int tie(const void *left, const void *right) { return 0; }
int main(void) {
    short numbers[3] = {3, 2, 1};
    qsort(numbers, 4, sizeof *numbers, tie);
}
