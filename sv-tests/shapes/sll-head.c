/* A singly linked list in which every cell points to the first. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct member {
    struct member *next;
    struct member *leader;
    int size;
};

static void join(struct member *neighbour) {
    struct member *member = malloc(sizeof *member);
    member->leader = neighbour->leader;
    member->size = 0;
    member->next = neighbour->next;
    neighbour->next = member;
}

int main(void) {
    struct member *leader = malloc(sizeof *leader);
    leader->next = NULL;
    leader->leader = leader;
    leader->size = 0;
    while (__VERIFIER_nondet_int()) {
        struct member *neighbour = leader;
        while (neighbour->next && __VERIFIER_nondet_int())
            neighbour = neighbour->next;
        join(neighbour);
    }
    while (leader->next) {
        struct member *member = leader->next;
        member->leader->size = 1;
        leader->next = member->next;
        free(member);
    }
    free(leader);
    return 0;
}
