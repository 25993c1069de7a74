#include <string.h>
extern char **environ;
int main(void) {
    char first[16];
    if (environ[0]) strcpy(first, environ[0]);
}
