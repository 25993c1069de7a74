/* A block that realloc leaves in place is reached through the old pointer. */
#include <stdlib.h>
static int *items;
static void grow(void) {
    int *grown = realloc(items, 8 * sizeof *items);
    if (grown != items)
        items = grown;
}
int main(void) {
    items = malloc(sizeof *items);
    grow();
    items[7] = 0;
    free(items);
}
