#include <stdio.h>
#include <stdlib.h>
#include <string.h>
char __VERIFIER_nondet_char(void);
int main(void) {
    char line[40], *end;
    for (int index = 0; index < 39; index++) line[index] = __VERIFIER_nondet_char();
    line[39] = 0;
    char *equals = strchr(line, '=');
    if (!equals) return 1;
    puts(equals + 1);
    strtod(line, &end);
    puts(end);
    puts(line + strspn(line, " \t"));
}
