/* Each argument is appended to a string that grows. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(int argc, char **argv) {
    char *all = calloc(1, 1);
    for (int i = 0; i < argc; i++) {
        all = realloc(all, strlen(all) + strlen(argv[i]) + 2);
        strcat(strcat(all, " "), argv[i]);
    }
    puts(all);
    free(all);
}
