/* Two live blocks differ in some byte of their addresses. */
#include <stdlib.h>
#include <string.h>
void reach_error(void);
int main(void) {
    void *a = malloc(1), *b = malloc(1);
    if (memcmp(&a, &b, sizeof a) == 0)
        reach_error();
}
