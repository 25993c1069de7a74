#include <stdio.h>
#include <string.h>
int main(void) {
    char line[8];
    if (fgets(line, sizeof line, stdin)) return line[strlen(line) - 1] == '\n';
}
