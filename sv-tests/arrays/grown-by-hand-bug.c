/* The last pointer is not copied. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int used = 0, room = 1;
    int **cells = malloc(sizeof *cells);
    while (used < 50000 && __VERIFIER_nondet_int()) {
        if (used == room) {
            int **larger = malloc((room *= 2) * sizeof *larger);
            for (int i = 0; i < used - (used > 4); i++)
                larger[i] = cells[i];
            free(cells);
            cells = larger;
        }
        cells[used++] = malloc(sizeof(int));
    }
    while (used > 0)
        free(cells[--used]);
    free(cells);
}
