/* Some number takes an address round to zero. */
#include <stdint.h>
unsigned long __VERIFIER_nondet_ulong(void);
void reach_error(void);
int main(void) {
    char bytes[4];
    if ((uintptr_t)bytes + __VERIFIER_nondet_ulong() == 0)
        reach_error();
}
