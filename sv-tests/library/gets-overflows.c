#include <stdio.h>
char *gets(char *);
int main(void) {
    char line[20];
    return !gets(line);
}
