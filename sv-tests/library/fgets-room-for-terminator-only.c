#include <stdio.h>
void reach_error(void);
int main(void) {
    char line[2] = "x";
    if (!fgets(line, 1, stdin) || line[0] || fgets(line, 0, stdin)) reach_error();
}
