/* An array that doubles when it is full. */
#include <stdlib.h>

#include "prelude.h"

struct array {
    int *items;
    size_t length, capacity;
};

static void push(struct array *array, int item) {
    if (array->length == array->capacity + (FAULTY && array->capacity >= 16)) {
        if (array->capacity > 100000)
            return;
        array->capacity = array->capacity ? 2 * array->capacity : 4;
        array->items = realloc(array->items, array->capacity * sizeof(int));
    }
    array->items[array->length++] = item;
}

int main(void) {
    struct array array = {0};
    while (ANY)
        push(&array, ANY);
    for (size_t index = 0; index < array.length; index++)
        array.items[index] = 0;
    free(array.items);
    return 0;
}
