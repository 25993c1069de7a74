/* Equal keys go right in the search, but left in the insertion. */
#define FAULTY 1
#include "search-tree-insert.c"
