#include <stdlib.h>
int main(void) {
    int counts[10] = {0};
    counts[(int)(drand48() * 10 + 0.5)]++;
}
