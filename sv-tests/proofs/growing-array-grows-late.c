/* From 16 elements on it grows one element too late. */
#define FAULTY 1
#include "growing-array.c"
