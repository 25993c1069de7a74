#include <errno.h>
#include <stdio.h>
void reach_error(void);
int main(void) {
    if (!fopen("missing", "r") && errno == EACCES) reach_error();
}
