/* The loop is unrolled to take four steps at once, and forgets to link the fourth to the third. */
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
        if (rest && rest->next && rest->next->next) {
            struct step *second = rest, *third = second->next, *fourth = third->next;
            rest = fourth->next;
            route->next = done;
            second->next = route;
            third->next = second;
            fourth->next = second;
            done = fourth;
            route = rest;
            continue;
        }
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
