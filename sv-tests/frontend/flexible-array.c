/* The block has room for two elements, whatever padding the struct has. */
#include <stdlib.h>
struct vector { int length; int cells[]; };

int main(void) {
    struct vector *vector = malloc(sizeof *vector + 2 * sizeof(int));
    for (vector->length = 0; vector->length <= 2; vector->length++) vector->cells[vector->length] = 0;
    free(vector);
}
