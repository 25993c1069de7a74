#include <stdio.h>
int main(void) { printf("%s and %s\n", "one"); }
