/* Half the address space further on is a higher address, though the offset reads as negative. */
#include <stdint.h>
void reach_error(void);
int main(void) {
    char bytes[4];
    if ((uintptr_t)bytes + (1ul << 63) > (uintptr_t)bytes)
        reach_error();
}
