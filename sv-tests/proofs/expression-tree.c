/* A tag says which member of a union is in use, in a tree that is built and freed by recursion. */
#include <stdlib.h>

#include "prelude.h"

struct expression {
    enum { NUMBER, NEGATION, SUM } tag;
    union {
        long number;
        struct expression *operands[2];
    };
};

static struct expression *parse(void) {
    struct expression *expression = malloc(sizeof *expression);
    expression->tag = ANY ? NUMBER : ANY ? NEGATION : SUM;
    if (expression->tag == NUMBER)
        expression->number = ANY;
    else
        expression->operands[0] = parse();
    if (expression->tag == SUM)
        expression->operands[1] = parse();
    return expression;
}

static void release(struct expression *expression) {
    if (expression->tag == SUM)
        release(expression->operands[1]);
    if (expression->tag == SUM || (expression->tag == NEGATION && !FAULTY))
        release(expression->operands[0]);
    free(expression);
}

int main(void) {
    release(parse());
    return 0;
}
