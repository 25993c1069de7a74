/* The first record keeps its block. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
struct record { int id; char *note; };
int main(void) {
    size_t used = 0, room = 2;
    struct record *records = malloc(room * sizeof *records);
    while (__VERIFIER_nondet_int()) {
        if (used == room)
            records = realloc(records, (room *= 2) * sizeof *records);
        records[used++] = (struct record){__VERIFIER_nondet_int(), malloc(24)};
    }
    while (used > 1)
        free(records[--used].note);
    free(records);
}
