/* The terminator of a line of three characters is overwritten. */
#define FAULTY 1
#include "lines-in-a-list.c"
