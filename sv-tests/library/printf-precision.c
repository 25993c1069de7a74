/* A precision keeps printf within an unterminated buffer. */
#include <stdio.h>

int main(void) {
    char name[4] = {'f', 'u', 'l', 'l'};
    int count;
    printf("%.4s %.*s %p %5.1f%%%n\n", name, 2, name, (void *)name, 0.5, &count);
    return 0;
}
