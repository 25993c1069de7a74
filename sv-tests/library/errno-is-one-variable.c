#include <errno.h>
#include <stdlib.h>
void reach_error(void);
int main(void) {
    int *code = &errno;
    errno = 7;
    if (*code != 7 || code != &errno) reach_error();
    strtoul("123456789012345678901234567890", NULL, 10);
    if (*code != ERANGE) reach_error();
}
