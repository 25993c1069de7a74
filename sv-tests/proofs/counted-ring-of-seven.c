/* A ring of seven cells is miscounted. */
#define FAULTY 1
#include "counted-ring.c"
