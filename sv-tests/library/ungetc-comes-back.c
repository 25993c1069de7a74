#include <stdio.h>
void reach_error(void);
int main(void) {
    int first = getchar();
    if (first != EOF && (ungetc(first, stdin) != first || getchar() != first)) reach_error();
}
