/* Marking a cell as seen sets the wrong bit. */
#define FAULTY 1
#include "ownership-bit.c"
