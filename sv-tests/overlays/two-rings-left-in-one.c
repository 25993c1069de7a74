/* A task is freed in the middle of its second ring. */
#define FAULTY 1
#include "two-rings.c"
