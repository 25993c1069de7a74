// `isdigit` gives 2048 in glibc.
#include <ctype.h>
int main(void) {
    char seen[2] = {0};
    int (*test)(int) = isdigit;
    seen[test('7') ? test('7') == 1 ? 1 : 2 : 0] = 1;
}
