/* The last bucket is not emptied. */
#define FAULTY 1
#include "hash-table.c"
