/* A field is taken to start after the terminator. */
#include <stdio.h>
int main(void) {
    char line[80], *fields[40];
    if (!fgets(line, sizeof line, stdin))
        return 0;
    int count = 0;
    for (char *at = line; *at && count < 40; at++)
        if (*at == ',')
            fields[count++] = at + 80;
    for (int i = 0; i < count; i++)
        putchar(*fields[i]);
}
