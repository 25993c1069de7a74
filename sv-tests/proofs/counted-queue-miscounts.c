/* Removing from a queue of three leaves the counter as it is. */
#define FAULTY 1
#include "counted-queue.c"
