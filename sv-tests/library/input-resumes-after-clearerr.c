#include <stdio.h>
void reach_error(void);
int main(void) {
    if (getchar() != EOF) return 0;
    clearerr(stdin);
    if (getchar() == 'y') reach_error();
}
