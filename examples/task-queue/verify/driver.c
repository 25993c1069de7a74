/* Every sequence of operations, of any length. CMake does not build this file. */
#include "queue.h"

int __VERIFIER_nondet_int(void);

int main(void) {
    struct queue *queue = queue_new();
    if (!queue)
        return 1;
    char title[TITLE_SIZE];
    while (__VERIFIER_nondet_int()) {
        switch (__VERIFIER_nondet_int()) {
        case 0: queue_add(queue, "a task", __VERIFIER_nondet_int()); break;
        case 1: queue_take(queue, title); break;
        default: queue_postpone(queue);
        }
    }
    queue_free(queue);
}
