// The output is flushed after `main` has returned.
#include <stdio.h>
int main(void) {
    char buffer[BUFSIZ];
    setbuf(stdout, buffer);
    printf("pending");
}
