/* One of 50,000 blocks is not freed. */
#include <stdlib.h>

int main(void) {
    for (int i = 0; i < 50000; i++) {
        void *block = malloc(8);
        if (i != 43210)
            free(block);
    }
    return 0;
}
