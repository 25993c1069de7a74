/* The descent takes every branch to have three children. */
#define FAULTY 1
#include "two-three-tree.c"
