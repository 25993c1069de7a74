/* The edit can reach the terminator. */
#define FAULTY 1
#include "edited-string.c"
