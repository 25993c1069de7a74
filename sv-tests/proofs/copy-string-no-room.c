/* The copy has no room for the terminator. */
#define FAULTY 1
#include "copy-string.c"
