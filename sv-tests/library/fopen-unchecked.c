#include <stdio.h>
int main(void) { return fclose(fopen("data", "r")); }
