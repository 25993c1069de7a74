/* A pointer into a block is not moved with it. */
#include <stdlib.h>
static int *items;
static void grow(void) {
    int *grown = realloc(items, 8 * sizeof *items);
    if (grown != items)
        items = grown;
}
int main(void) {
    items = malloc(sizeof *items);
    int *first = items;
    grow();
    first[0] = 0;
    free(items);
}
