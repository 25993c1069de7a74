/* An entry keeps pointing to the link of one that is freed. */
#define FAULTY 1
#include "table-and-order.c"
