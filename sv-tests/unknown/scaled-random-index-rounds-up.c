// In `float`, the quotient can be 1.
#include <stdlib.h>
int main(void) {
    int counts[10] = {0};
    counts[(int)(rand() / (RAND_MAX + 1.0f) * 10)]++;
}
