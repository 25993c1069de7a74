/* A key changes while its entry stays in the old bucket. */
#define FAULTY 1
#include "cache.c"
