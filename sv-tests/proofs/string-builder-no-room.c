/* It forgets the room for the terminator. */
#define FAULTY 1
#include "string-builder.c"
