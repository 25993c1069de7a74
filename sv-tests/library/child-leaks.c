#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
int main(void) {
    char *block = malloc(4);
    if (fork() == 0) return 0;
    wait(NULL);
    free(block);
}
