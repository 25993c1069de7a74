#include <signal.h>
#include <stdlib.h>
static char *block;
static void clean_up(int number) { free(block); }
int main(void) {
    block = malloc(1);
    signal(SIGUSR1, clean_up);
    raise(SIGUSR1);
    free(block);
}
