/* `strtok` keeps a pointer into the text. */
#include <stdlib.h>
#include <string.h>

int main(void) {
    char *line = strdup("a b");
    strtok(line, " ");
    free(line);
    return strtok(NULL, " ") != NULL;
}
