#include <stdio.h>
void reach_error(void);
int main(void) {
    if (printf("%2$s|%1$5.1e|%3$#b\n", 12.5, "ab", 5) != 17) reach_error();
}
