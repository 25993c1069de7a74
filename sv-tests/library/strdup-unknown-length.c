/* A copy of a string of any length is a string too. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
    char *copy = strdup(argv[0]);
    puts(copy);
    free(copy);
}
