// The argument is an index into a table.
#include <ctype.h>
int __VERIFIER_nondet_int(void);
int main(void) { return isalpha(__VERIFIER_nondet_int()) != 0; }
