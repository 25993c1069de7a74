/* Only replay works out a quotient that is rounded. */
#include <complex.h>
int main(void) {
    double complex one = 1 + 2 * I, other = 3 + 7 * I;
    char sides[1] = {0};
    return creal(one / other) > 0.293 ? sides[1] : 0;
}
