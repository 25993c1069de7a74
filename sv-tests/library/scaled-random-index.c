#include <stdlib.h>
int main(void) {
    int counts[10] = {0};
    counts[(int)(drand48() * 10)]++;
    counts[(int)(rand() / (RAND_MAX + 1.0) * 10)]++;
}
