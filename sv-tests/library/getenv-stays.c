#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    if (getenv("EDITOR")) puts(getenv("EDITOR"));
    setenv("MODE", "fast", 1);
    char mode[5];
    strcpy(mode, getenv("MODE"));
}
