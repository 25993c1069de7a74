/* A terminated buffer of arbitrary bytes can be measured and copied. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern void __VERIFIER_nondet_memory(void *, size_t);

int main(void) {
    char line[24];
    __VERIFIER_nondet_memory(line, sizeof line);
    line[23] = 0;
    char *copy = malloc(strlen(line) + 1);
    strcpy(copy, line);
    puts(copy);
    free(copy);
    return 0;
}
