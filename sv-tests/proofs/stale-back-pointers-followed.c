/* A back pointer is followed after all, through an address that hides which field is read. */
#define FAULTY 1
#include "stale-back-pointers.c"
