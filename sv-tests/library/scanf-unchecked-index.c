#include <stdio.h>
int main(void) {
    int table[10], index;
    if (scanf("%d", &index) == 1 && index >= 0 && index <= 10) table[index] = 1;
}
