/* Pushes any number of readings onto a stack. Popping them all forgets the label that a negative one gets. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct reading {
    struct reading *below;
    char *label;
};

int main(void) {
    struct reading *top = NULL;
    for (int value; (value = __VERIFIER_nondet_int()) != 0;) {
        struct reading *reading = malloc(sizeof *reading);
        reading->label = value < 0 ? calloc(16, 1) : NULL;
        reading->below = top;
        top = reading;
    }
    while (top) {
        struct reading *below = top->below;
        free(top);
        top = below;
    }
    return 0;
}
