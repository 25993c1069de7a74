/* Only the first violation counts. */
#include <stdlib.h>

int main(void) {
    int *p = malloc(sizeof *p);
    p = NULL;
    *p = 1;
    return 0;
}
