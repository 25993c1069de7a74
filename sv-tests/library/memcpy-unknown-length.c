/* The check on the length is off by one. */
#include <string.h>

extern unsigned int __VERIFIER_nondet_uint(void);

int main(void) {
    char from[64] = {0}, to[40];
    unsigned int length = __VERIFIER_nondet_uint();
    if (length <= sizeof to + 1)
        memcpy(to, from, length);
    return 0;
}
