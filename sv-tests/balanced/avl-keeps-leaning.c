/* A node whose lighter side has caught up still counts as leaning. */
#define FAULTY 1
#include "avl.c"
