/* strncpy leaves a full buffer without a terminator. */
#include <stdio.h>
#include <string.h>

int main(void) {
    char name[4];
    strncpy(name, "full", sizeof name);
    printf("%d %s\n", 1, name);
    return 0;
}
