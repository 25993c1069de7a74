#include <time.h>
void reach_error(void);
int main(void) {
    struct timespec first, second;
    clock_gettime(CLOCK_MONOTONIC, &first);
    clock_gettime(CLOCK_MONOTONIC, &second);
    if (second.tv_sec < first.tv_sec) reach_error();
}
