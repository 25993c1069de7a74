#include <stdio.h>
void reach_error(void);
int main(void) {
    char line[8];
    int number;
    while (getchar() != EOF) {}
    if (fgets(line, sizeof line, stdin) || scanf("%d", &number) != EOF) reach_error();
    if (!feof(stdin) && !ferror(stdin)) reach_error();
}
