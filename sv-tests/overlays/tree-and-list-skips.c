/* Some nodes of the tree drop out of the list. */
#define FAULTY 1
#include "tree-and-list.c"
