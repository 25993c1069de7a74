/* The end of the list counts as a node, but only after two merges. */
#define FAULTY 1
#include "merge-sort-by-counts.c"
