/* No program survives a write through null, so the error after it is never reached. */
#include <stddef.h>

void reach_error(void);

int main(void) {
    int *volatile nothing = NULL;
    *nothing = 1;
    reach_error();
}
