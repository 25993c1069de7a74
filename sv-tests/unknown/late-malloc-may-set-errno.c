// C lets a `malloc` that succeeds change `errno`, in a later lap as in the first. glibc's does not.
#include <errno.h>
#include <stdlib.h>

int main(void) {
    for (int lap = 0; lap < 4; lap++) {
        errno = 0;
        char *block = malloc(1);
        if (lap == 3 && errno != 0)
            free(block);
        free(block);
    }
}
