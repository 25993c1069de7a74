/* A later cell of the innermost list gets no owner. */
#define FAULTY 1
#include "lists-with-owners.c"
