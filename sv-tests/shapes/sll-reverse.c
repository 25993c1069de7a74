/* Reverses a singly linked list in place, any number of times. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct step {
    struct step *next;
    int direction;
};

static struct step *reversed(struct step *route) {
    struct step *done = NULL;
    while (route) {
        struct step *rest = route->next;
        route->next = done;
        done = route;
        route = rest;
    }
    return done;
}

int main(void) {
    struct step *route = NULL;
    while (__VERIFIER_nondet_int()) {
        struct step *step = malloc(sizeof *step);
        step->direction = __VERIFIER_nondet_int();
        step->next = route;
        route = step;
    }
    while (__VERIFIER_nondet_int())
        route = reversed(route);
    while (route) {
        struct step *rest = route->next;
        free(route);
        route = rest;
    }
    return 0;
}
