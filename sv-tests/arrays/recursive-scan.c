/* A recursive function walks a string, which is read again afterwards. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static int count_dots(const char *text) { return *text ? (*text == '.') + count_dots(text + 1) : 0; }
int main(int argc, char **argv) {
    char *copy = strdup(argv[0]);
    if (count_dots(copy))
        puts(copy);
    free(copy);
}
