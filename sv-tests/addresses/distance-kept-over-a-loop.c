/* A distance survives a loop that no path runs out of. */
#include <stdint.h>
int __VERIFIER_nondet_int(void);
void reach_error(void);
int main(void) {
    static int a, b;
    uintptr_t distance = (uintptr_t)&b - (uintptr_t)&a;
    for (unsigned laps = 0; __VERIFIER_nondet_int(); laps++)
        if (laps == 40) {
            *(int *)((uintptr_t)&a + distance) = 1;
            if (b)
                reach_error();
        }
}
