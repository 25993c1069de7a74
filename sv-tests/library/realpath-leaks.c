#include <stdlib.h>
int main(void) { return !realpath(".", NULL); }
