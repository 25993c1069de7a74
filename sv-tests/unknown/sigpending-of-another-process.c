#include <signal.h>
#include <stdlib.h>
int main(void) {
    char *state = malloc(1);
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    sigprocmask(SIG_BLOCK, &set, NULL);
    sigpending(&set);
    if (sigismember(&set, SIGINT) == 1)
        free(state);
    free(state);
}
