// GCC copies a struct argument after it has evaluated the others.
#include <stdlib.h>

struct span { long start, end, step; };

static int release(struct span *span) { return free(span), 0; }
static long length(int status, struct span span) { return span.end - span.start + status; }

int main(void) {
    struct span *span = calloc(1, sizeof *span);
    return length(release(span), *span);
}
