/* Makes glibc's <ctype.h> declare functions, which have models, in place of macros that index tables. */
#define __NO_CTYPE 1
