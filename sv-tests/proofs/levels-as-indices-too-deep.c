/* The level may rise one too far. */
#define FAULTY 1
#include "levels-as-indices.c"
