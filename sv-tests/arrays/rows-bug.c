/* A row is as long as a column. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int height = __VERIFIER_nondet_int(), width = __VERIFIER_nondet_int();
    if (height < 1 || height > 50000 || width < 1 || width > 50000)
        return 0;
    int **rows = malloc(height * sizeof *rows);
    for (int y = 0; y < height; y++)
        rows[y] = malloc(height * sizeof **rows);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            rows[y][x] = x + y;
    for (int y = 0; y < height; y++)
        free(rows[y]);
    free(rows);
}
