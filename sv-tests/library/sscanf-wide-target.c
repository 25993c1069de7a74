#include <stdio.h>
int main(void) {
    int number;
    return sscanf("12", "%ld", (long *)&number);
}
