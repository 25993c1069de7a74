/* The stale pointer is handed down as the rest. */
#define FAULTY 1
#include "recursive-partition.c"
