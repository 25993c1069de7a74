#include <stdio.h>
int main(void) {
    char name[8];
    int age;
    return scanf("%d,%8[a-z]", &age, name);
}
