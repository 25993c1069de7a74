/* Strings of unknown length, copied into a list and printed later. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "prelude.h"

struct line {
    struct line *next;
    char *text;
};

int main(void) {
    char buffer[16];
    struct line *list = NULL;
    while (fgets(buffer, sizeof buffer, stdin)) {
        struct line *line = malloc(sizeof *line);
        *line = (struct line){list, strdup(buffer)};
        if (FAULTY && strlen(buffer) == 3)
            line->text[3] = '!';
        list = line;
    }
    while (list) {
        struct line *next = list->next;
        puts(list->text);
        free(list->text);
        free(list);
        list = next;
    }
    return 0;
}
