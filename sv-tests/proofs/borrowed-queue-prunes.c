/* A leaf is pruned while the queue still points to it. */
#define FAULTY 1
#include "borrowed-queue.c"
