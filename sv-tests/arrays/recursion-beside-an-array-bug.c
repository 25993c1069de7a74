/* A deep call changes the count, which it can reach. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
static int depth(int *limit, int level) {
    if (!__VERIFIER_nondet_int())
        return 0;
    int deeper = depth(limit, level < 3 ? level + 1 : level);
    if (deeper && level == 3)
        *limit = 0;
    return 1;
}
struct vector { int used; int **cells; };
int main(void) {
    int room = __VERIFIER_nondet_int();
    if (room < 1 || room > 50000)
        return 0;
    struct vector vector = {0, malloc(room * sizeof(int *))};
    while (vector.used < room && __VERIFIER_nondet_int())
        vector.cells[vector.used++] = malloc(sizeof(int));
    depth(&vector.used, 0);
    while (vector.used > 0)
        free(vector.cells[--vector.used]);
    free(vector.cells);
}
