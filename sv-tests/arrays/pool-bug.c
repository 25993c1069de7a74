/* The sixth spare cell also stays on the stack. */
#define FAULTY 1
#include "pool.c"
