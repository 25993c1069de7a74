/* The recorded length is rounded up, but the buffer is not. */
#define FAULTY 1
#include "messages-with-lengths.c"
