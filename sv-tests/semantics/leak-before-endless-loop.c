/* A block is lost although the program never ends. */
#include <stdlib.h>

int main(void) {
    void *p = malloc(4);
    p = NULL;
    for (int i = 0;; i ^= 1) {
    }
    return 0;
}
