/* One or two neighbours in a list share a buffer, which counts them. */
#include <stdlib.h>

#include "prelude.h"

struct buffer {
    int references;
};

struct view {
    struct view *next;
    struct buffer *buffer;
};

static struct view *view_of(struct buffer *buffer, struct view *next) {
    struct view *view = malloc(sizeof *view);
    *view = (struct view){next, buffer};
    buffer->references++;
    return view;
}

int main(void) {
    struct view *views = NULL;
    while (ANY) {
        views = view_of(calloc(1, sizeof(struct buffer)), views);
        if (ANY) {
            if (FAULTY && views->next && views->next->next)
                views->buffer->references--;
            views = view_of(views->buffer, views);
        }
    }
    for (struct view *next; views; views = next) {
        if (--views->buffer->references == 0)
            free(views->buffer);
        next = views->next;
        free(views);
    }
    return 0;
}
