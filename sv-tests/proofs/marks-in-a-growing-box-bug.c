/* Vetted jobs join a ring only after the ring's box has been learnt without them, and then the quota drops. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
void reach_error(void);
struct job { struct job *next; int is_vetted, cost; };
struct team { struct team *next; struct job *jobs; };
static struct team *teams;
#define HIRE(vetted)                                                      \
    do {                                                                  \
        struct job *first = malloc(sizeof *first);                        \
        first->next = first, first->is_vetted = 0;                        \
        first->cost = __VERIFIER_nondet_int();                            \
        do {                                                              \
            int cost = __VERIFIER_nondet_int();                           \
            if (vetted && cost > quota)                                   \
                exit(0);                                                  \
            struct job *job = malloc(sizeof *job);                        \
            *job = (struct job){first->next, vetted, cost};               \
            first->next = job;                                            \
        } while (__VERIFIER_nondet_int());                                \
        struct team *team = malloc(sizeof *team);                         \
        *team = (struct team){teams, first};                              \
        teams = team;                                                     \
    } while (0)
int main(void) {
    int quota = __VERIFIER_nondet_int();
    while (1) {
        while (__VERIFIER_nondet_int())
            HIRE(0);
        if (__VERIFIER_nondet_int()) {
            quota = __VERIFIER_nondet_int();
            for (int pause = 0; pause < 300; pause++)
                continue;
            for (struct team *team = teams; team; team = team->next)
                if (team->jobs->next->is_vetted && team->jobs->next->cost > quota)
                    reach_error();
            exit(0);
        }
        while (__VERIFIER_nondet_int())
            HIRE(1);
    }
}
