/* Nothing is known of what `consume` does with the block. */
#include <stdlib.h>

void consume(int *block);

int main(void) {
    consume(malloc(sizeof(int)));
    return 0;
}
