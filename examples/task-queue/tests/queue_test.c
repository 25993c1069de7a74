/* An ordinary test, of one sequence of operations. */
#include <assert.h>
#include <string.h>

#include "queue.h"

int main(void) {
    struct queue *queue = queue_new();
    assert(queue);
    queue_add(queue, "water the plants", false);
    queue_add(queue, "put out the fire", true);
    char title[TITLE_SIZE];
    queue_take(queue, title);
    assert(strcmp(title, "put out the fir") == 0);
    queue_free(queue);
}
