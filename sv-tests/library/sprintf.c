/* sprintf writes what the C library would. */
#include <stdio.h>
#include <string.h>

extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    char text[48];
    int length = sprintf(text, "%-3d|%04x|%+d|%5s|%c|%.2f|%lu", -7, 255, 0, "ab", 'z', 1.5, 4000000000ul);
    expect(length == 35 && strcmp(text, "-7 |00ff|+0|   ab|z|1.50|4000000000") == 0);
    expect(snprintf(text, 3, "%d", 12345) == 5 && strcmp(text, "12") == 0);
    return 0;
}
