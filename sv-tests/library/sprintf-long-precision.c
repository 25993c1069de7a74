#include <stdio.h>
int main(void) {
    char text[5002];
    sprintf(text, "%.5000f", 1.0);
}
