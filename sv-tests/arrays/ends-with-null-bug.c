/* The null has no slot. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int count = __VERIFIER_nondet_int();
    if (count < 0 || count > 100000)
        return 0;
    long **items = malloc((count) * sizeof *items);
    for (int i = 0; i < count; i++)
        items[i] = malloc(sizeof **items);
    items[count] = NULL;
    for (long **item = items; *item; item++)
        free(*item);
    free(items);
}
