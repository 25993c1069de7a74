/* No run gets past the invalid write, so "the error is never reached" would say nothing about the code after it. */
#include <stdlib.h>

void reach_error(void);

int main(void) {
    int *numbers = calloc(2, sizeof *numbers);
    numbers[2] = 1;
    reach_error();
}
