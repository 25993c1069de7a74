/* A job keeps its flag when it leaves the second list. */
#define FAULTY 1
#include "all-and-some.c"
