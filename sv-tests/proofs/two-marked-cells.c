/* The marking goes on after its first cell. */
#define FAULTY 1
#include "one-marked-cell.c"
