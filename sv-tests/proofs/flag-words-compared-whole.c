/* It compares the whole word, and so misses the backup of a dirty page. */
#define FAULTY 1
#include "flag-words.c"
