/* A recursive call registers an exit handler that uses a global which the call does not name. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
static int farewells;
static void farewell(void) { farewells++; }
static void dig(void (*handler)(void)) {
    if (__VERIFIER_nondet_int())
        dig(handler);
    atexit(handler);
    exit(0);
}
int main(void) { dig(farewell); }
