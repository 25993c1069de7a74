/* Insertion sort that moves the cells of one singly linked list into another. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct event {
    struct event *next;
    int time;
};

static struct event *insert(struct event *agenda, struct event *event) {
    struct event *before = NULL, *after = agenda;
    while (after && after->time < event->time) {
        before = after;
        after = after->next;
    }
    event->next = after;
    if (!before)
        return event;
    before->next = event;
    return agenda;
}

int main(void) {
    struct event *inbox = NULL, *agenda = NULL;
    while (__VERIFIER_nondet_int()) {
        struct event *event = malloc(sizeof *event);
        event->time = __VERIFIER_nondet_int();
        event->next = inbox;
        inbox = event;
    }
    while (inbox) {
        struct event *event = inbox;
        inbox = event->next;
        agenda = insert(agenda, event);
    }
    while (agenda) {
        struct event *next = agenda->next;
        free(agenda);
        agenda = next;
    }
    return 0;
}
