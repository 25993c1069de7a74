#include <stdio.h>
int main(void) {
    short count;
    printf("abc%n", (int *)&count);
}
