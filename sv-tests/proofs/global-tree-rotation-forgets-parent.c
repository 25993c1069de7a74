/* A rotation leaves the inner grandchild with its old parent. */
#define FAULTY 1
#include "global-tree-with-parents.c"
