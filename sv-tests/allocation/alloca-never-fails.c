/* Unlike malloc, alloca needs no check. */
#include <stdlib.h>

int main(void) {
    int *scratch = __builtin_alloca(2 * sizeof *scratch);
    scratch[1] = 0;
    return scratch[1];
}
