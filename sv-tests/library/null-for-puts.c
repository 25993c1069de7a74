// GCC calls `puts` here.
#include <stdio.h>
#include <stdlib.h>
int main(void) { printf("%s\n", getenv("USER")); }
