/* A cyclic doubly linked list of tasks that run in turn, spawn others and exit. */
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
