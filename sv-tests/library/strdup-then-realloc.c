/* The terminator stays where it was when the block grows. */
#include <stdlib.h>
#include <string.h>

void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

char __VERIFIER_nondet_char(void);

int main(void) {
    char text[8] = {0};
    for (int index = 0; index < 7; index++) text[index] = __VERIFIER_nondet_char();
    char *copy = realloc(strdup(text), 20);
    CHECK(copy[0] != 0);
    free(copy);
}
