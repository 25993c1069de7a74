#include <stdlib.h>
#include <unistd.h>
int main(void) {
    char *prompt = isatty(0) ? malloc(8) : NULL;
    if (isatty(0)) free(prompt);
}
