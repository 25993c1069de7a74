// Two paths meet, and differ only in a block to which nothing points any more, but of which a copy was made.
#include <stdlib.h>
#include <string.h>

size_t __VERIFIER_nondet_size_t(void);
int __VERIFIER_nondet_int(void);
void reach_error(void);

static void fill(char *copy, size_t size) {
    char *original = malloc(size);
    if (__VERIFIER_nondet_int())
        memset(original, 1, size);
    else
        memset(original, 2, size);
    memcpy(copy, original, size);
}

int main(void) {
    size_t size = __VERIFIER_nondet_size_t();
    if (size < 5000 || size > 1 << 20)
        return 0;
    char *copy = malloc(size);
    fill(copy, size);
    if (__VERIFIER_nondet_int() == 77777 && size % 4099 == 4098 && copy[size - 1] == 2)
        reach_error();
}
