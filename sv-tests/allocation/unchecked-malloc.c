/* The result of malloc is used without a check. */
#include <stdlib.h>

int main(void) {
    int *counter = malloc(sizeof *counter);
    *counter = 0;
    free(counter);
    return 0;
}
