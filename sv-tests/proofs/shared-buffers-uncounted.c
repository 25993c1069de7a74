/* A second view is not counted once the list has grown. */
#define FAULTY 1
#include "shared-buffers.c"
