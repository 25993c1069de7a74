/* The fifth cell is not counted. */
#define FAULTY 1
#include "measured-list.c"
