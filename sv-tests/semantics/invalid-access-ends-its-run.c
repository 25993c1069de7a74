/* Only a run that has read through null could reach the error. */
#include <stddef.h>

int __VERIFIER_nondet_int(void);
void reach_error(void);

int main(void) {
    int zero = 0, *pointer = __VERIFIER_nondet_int() ? &zero : NULL;
    if (*pointer || !pointer)
        reach_error();
}
