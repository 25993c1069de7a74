/* One cell is taken from a list of two triples or more. */
#define FAULTY 1
#include "triples.c"
