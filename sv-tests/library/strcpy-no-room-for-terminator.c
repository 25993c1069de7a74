/* The copy is one byte short. */
#include <stdlib.h>
#include <string.h>

int main(void) {
    const char *name = "weald";
    char *copy = malloc(strlen(name));
    strcpy(copy, name);
    free(copy);
    return 0;
}
