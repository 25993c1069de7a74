/* A pointer beyond one past the end does not track its block, even if it comes back. */
#include <stdlib.h>

int main(void) {
    char *p = malloc(8);
    p += 9;
    p -= 9;
    free(p);
    return 0;
}
