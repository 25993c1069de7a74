/* A null ends an array of blocks, and a pointer walks up to it. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int count = __VERIFIER_nondet_int();
    if (count < 0 || count > 100000)
        return 0;
    long **items = malloc((count + 1) * sizeof *items);
    for (int i = 0; i < count; i++)
        items[i] = malloc(sizeof **items);
    items[count] = NULL;
    for (long **item = items; *item; item++)
        free(*item);
    free(items);
}
