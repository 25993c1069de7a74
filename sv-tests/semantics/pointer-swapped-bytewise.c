/* Pointers survive being moved one byte at a time. */
#include <stdlib.h>

static void swap(void *left, void *right, size_t size) {
    for (char *l = left, *r = right; size--; l++, r++) {
        char byte = *l;
        *l = *r;
        *r = byte;
    }
}

int main(void) {
    int *a = malloc(sizeof *a), *b = malloc(2 * sizeof *b);
    swap(&a, &b, sizeof a);
    a[1] = b[0] = 0;
    free(a);
    free(b);
    return 0;
}
