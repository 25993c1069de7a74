/* The operand of a negation is not freed. */
#define FAULTY 1
#include "expression-tree.c"
