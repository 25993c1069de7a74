/* The string functions give their standard results. */
#include <stdlib.h>
#include <string.h>

extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    char text[12] = "ab";
    strcat(text, "cab");
    strncat(text, "-xyz", 2);
    expect(strlen(text) == 7 && strcmp(text, "abcab-x") == 0 && strcmp(text, "abd") < 0);
    expect(strncmp(text, "abd", 2) == 0 && strchr(text, 'b') == text + 1 && strrchr(text, 'b') == text + 4);
    expect(strstr(text, "b-") == text + 4 && !strstr(text, "xy") && strchr(text, 0) == text + 7);
    expect(strspn(text, "ba") == 2 && strcspn(text, "-") == 5 && strpbrk(text, "x-") == text + 5);
    char *copy = strdup(text);
    strncpy(text, "q", 4);
    expect(memcmp(text, "q\0\0\0b", 5) == 0 && copy[2] == 'c' && memchr(copy, 'x', 6) == NULL);
    memmove(copy + 1, copy, 3);
    expect(strcmp(copy, "aabcb-x") == 0);
    free(copy);
    return 0;
}
