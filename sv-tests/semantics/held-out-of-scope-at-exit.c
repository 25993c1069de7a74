/* A local keeps its block tracked until its frame is popped. */
#include <stdlib.h>

int main(void) {
    {
        void *held[1] = {malloc(4)};
    }
    exit(0);
    return 0;
}
