/* A red node turns black on its own. */
#define FAULTY 1
#include "recolouring.c"
