/* Half a pointer tracks nothing. */
#include <stdlib.h>

int main(void) {
    union {
        void *pointer;
        int number;
    } cell;
    cell.pointer = malloc(4);
    cell.number = 7;
    exit(0);
    return 0;
}
