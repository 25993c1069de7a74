/* Growing keeps the contents, and a size of zero frees. */
#include <stdlib.h>

extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    int *array = realloc(NULL, sizeof *array);
    array[0] = 5;
    array = realloc(array, 3 * sizeof *array);
    array[2] = array[0];
    expect(array[2] == 5);
    free(realloc(array, 0));
    return 0;
}
