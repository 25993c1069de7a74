/* A run that never ends need not free what it holds. */
#include <stdlib.h>

int main(void) {
    int *p = malloc(sizeof *p);
    for (*p = 0;; *p = (*p + 1) % 1000) {
    }
    return 0;
}
