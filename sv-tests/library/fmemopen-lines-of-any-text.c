#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(int argc, char **argv) {
    FILE *stream = argc > 1 ? fmemopen(argv[1], strlen(argv[1]), "r") : NULL;
    if (!stream)
        return 1;
    char *line = NULL;
    size_t room;
    while (getline(&line, &room, stream) > 0)
        puts(line);
    free(line);
    fclose(stream);
}
