/* An address and its complement add up to all ones. */
#include <stdint.h>
void reach_error(void);
int main(void) {
    long variable;
    if ((uintptr_t)&variable + ~(uintptr_t)&variable == UINTPTR_MAX)
        reach_error();
}
