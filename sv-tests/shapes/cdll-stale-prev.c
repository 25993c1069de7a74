/* Retiring from a ring of four or more leaves a back link to the freed task. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct task {
    struct task *next, *prev;
};

static void spawn(struct task *parent) {
    struct task *child = malloc(sizeof *child);
    child->next = parent->next;
    child->prev = parent;
    parent->next->prev = child;
    parent->next = child;
}

static struct task *retire(struct task *task) {
    struct task *next = task->next;
    task->prev->next = next;
    if (next == task->prev || next->next == task->prev)
        next->prev = task->prev;
    free(task);
    return next;
}

int main(void) {
    struct task *current = malloc(sizeof *current);
    current->next = current->prev = current;
    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int())
            spawn(current);
        else if (current->next != current && __VERIFIER_nondet_int())
            current = retire(current);
        else
            current = current->next;
    }
    while (current->next != current)
        current = retire(current);
    free(current);
    return 0;
}
