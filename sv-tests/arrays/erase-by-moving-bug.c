/* The move is one element short. */
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int count = __VERIFIER_nondet_int();
    if (count < 1 || count > 100000)
        return 0;
    void **items = malloc(count * sizeof *items);
    for (int i = 0; i < count; i++)
        items[i] = malloc(8);
    while (count > 2 && __VERIFIER_nondet_int()) {
        int at = __VERIFIER_nondet_int();
        if (at < 0 || at > count - 2)
            continue;
        free(items[at]);
        count--;
        memmove(items + at, items + at + 1, (count - at - 1) * sizeof *items);
    }
    for (int i = 0; i < count; i++)
        free(items[i]);
    free(items);
}
