/* Conversions, character classes and bit counts give their standard results. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    char *end;
    expect(atoi("  -42x") == -42 && strtol("0x1Fg", &end, 0) == 31 && *end == 'g' && strtoul("017", NULL, 0) == 15);
    expect(strtol("99999999999", NULL, 10) == 2147483647 && abs(-3) == 3 && rand() >= 0);
    expect(__builtin_popcount(0xf1) == 5 && __builtin_clz(1) == 31 && __builtin_ctzll(1ull << 40) == 40);
    int c = getchar();
    if (isdigit(c))
        expect(c >= '0' && c <= '9' && !isalpha(c));
    if (isupper(c))
        expect(tolower(c) == c + 32 && toupper(c) == c);
    errno = 0;
    return 0;
}
