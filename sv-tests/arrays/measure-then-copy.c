/* A string is measured by one loop and copied by another. */
#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
    const char *word = argv[argc - 1];
    size_t length = 0;
    while (word[length])
        length++;
    char *copy = malloc(length + 1), *to = copy;
    while ((*to++ = *word++))
        continue;
    puts(copy);
    free(copy);
}
