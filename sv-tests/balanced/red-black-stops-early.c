/* The missing black node is not passed up beyond a black parent. */
#define FAULTY 1
#include "red-black.c"
