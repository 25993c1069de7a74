/* One array gets a new block, and the other frees the old one again. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int count = __VERIFIER_nondet_int(), at = __VERIFIER_nondet_int();
    if (count < 10 || count > 50000 || at < 4 || at >= count)
        return 0;
    char **words = malloc(count * sizeof *words), **copies = malloc(count * sizeof *copies);
    for (int i = 0; i < count; i++)
        copies[i] = words[i] = calloc(8, 1);
    free(words[at]);
    words[at] = calloc(8, 1);
    for (int i = 0; i < count; i++)
        free(copies[i]);
    free(copies);
    free(words);
}
