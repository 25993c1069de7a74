// The second line may move the buffer.
#include <stdio.h>
#include <stdlib.h>
int main(void) {
    size_t capacity = 4;
    char *line = malloc(capacity), *first = line;
    int is_comment = getline(&line, &capacity, stdin) > 0 && *first == '#';
    free(line);
    return is_comment;
}
