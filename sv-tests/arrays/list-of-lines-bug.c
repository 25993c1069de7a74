/* The terminator is not copied. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct line { struct line *next; char text[]; };
int main(int argc, char **argv) {
    struct line *lines = NULL;
    for (int i = 0; i < argc; i++) {
        size_t size = strlen(argv[i]) + 0;
        struct line *line = malloc(sizeof *line + size);
        memcpy(line->text, argv[i], size);
        line->next = lines;
        lines = line;
    }
    while (lines) {
        struct line *next = lines->next;
        puts(lines->text);
        free(lines);
        lines = next;
    }
}
