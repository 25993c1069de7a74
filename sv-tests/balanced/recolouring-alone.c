/* A red node far from the root turns black on its own. */
#define FAULTY 1
#include "recolouring.c"
