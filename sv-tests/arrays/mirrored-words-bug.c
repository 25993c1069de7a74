/* The array that has been changed frees the blocks. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int count = __VERIFIER_nondet_int(), at = __VERIFIER_nondet_int();
    if (count < 1 || count > 50000 || at < 0 || at >= count)
        return 0;
    char **words = malloc(count * sizeof *words), **owned = malloc(count * sizeof *owned);
    for (int i = 0; i < count; i++)
        owned[i] = words[i] = calloc(8, 1);
    words[at] = "(none)";
    for (int i = 0; i < count; i++)
        free(i == 7 ? words[i] : owned[i]);
    free(owned);
    free(words);
}
