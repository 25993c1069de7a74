#include <tgmath.h>
int main(void) {
    char grid[5][5] = {0};
    double complex point = (1 + 2 * I) * (2 + I) / (1 + I);
    return grid[(int)creal(point)][(int)(2 * cimag(point)) - 1];
}
