/* One word of input frees the block early. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *line = calloc(8, 1);
    if (fgets(line, 8, stdin) && strcmp(line, "quit\n") == 0)
        free(line);
    free(line);
    return 0;
}
