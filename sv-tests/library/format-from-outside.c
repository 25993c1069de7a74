#include <stdio.h>
int main(int argc, char **argv) { printf(argv[0]); }
