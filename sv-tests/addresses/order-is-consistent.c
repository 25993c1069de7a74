/* Whichever of two blocks lies lower stays lower. */
#include <stdint.h>
#include <stdlib.h>
void reach_error(void);
int main(void) {
    char *a = malloc(1), *b = malloc(1);
    if ((uintptr_t)a < (uintptr_t)b && (uintptr_t)b < (uintptr_t)a)
        reach_error();
}
