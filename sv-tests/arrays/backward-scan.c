/* A scan runs down to a sentinel in the first byte. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int size = __VERIFIER_nondet_int();
    if (size < 1)
        return 0;
    char *text = malloc(size);
    for (int i = 1; i < size; i++)
        text[i] = __VERIFIER_nondet_int();
    text[0] = '/';
    char *at = text + size - 1;
    while (*at != '/')
        at--;
    free(text);
}
