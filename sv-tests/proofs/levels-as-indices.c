/* Each cell holds a level that changes by one at a time, and is later used as an index. */
#include <stdlib.h>

#include "prelude.h"

struct line {
    struct line *next;
    int level;
};

int main(void) {
    struct line *lines = NULL;
    for (int level = 0; ANY;) {
        if (ANY && level < 15 + FAULTY)
            level++;
        else if (level > 0)
            level--;
        struct line *line = malloc(sizeof *line);
        *line = (struct line){lines, level};
        lines = line;
    }
    int *counts = calloc(16, sizeof(int));
    for (struct line *next; lines; lines = next) {
        counts[lines->level]++;
        next = lines->next;
        free(lines);
    }
    free(counts);
    return 0;
}
