// C does not define it, and glibc prints a word.
#include <stdio.h>
int main(void) { printf("%s: failed\n", (char *)0); }
