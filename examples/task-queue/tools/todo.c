/* Prints its arguments in order, except that those that start with `!` come first. */
#include <stdio.h>

#include "queue.h"

int main(int argc, char **argv) {
    struct queue *queue = queue_new();
    if (!queue)
        return 1;
    bool has_all = true;
    for (int index = 1; index < argc && has_all; index++)
        has_all = queue_add(queue, argv[index], argv[index][0] == '!');
    char title[TITLE_SIZE];
    while (queue_take(queue, title))
        printf("%.*s\n", TITLE_SIZE, title);
    queue_free(queue);
    return !has_all;
}
