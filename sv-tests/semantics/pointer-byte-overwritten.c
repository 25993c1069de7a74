/* Wherever the block lies, the program cannot know that the second byte of its address is 7. */
#include <stdlib.h>

int main(void) {
    void *block = malloc(1), *copy = block;
    ((char *)&copy)[1] = 7;
    free(copy);
}
