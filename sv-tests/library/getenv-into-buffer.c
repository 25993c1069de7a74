#include <stdlib.h>
#include <string.h>
int main(void) {
    char home[32];
    const char *value = getenv("HOME");
    if (value && value[0] == '/') strcpy(home, value);
}
