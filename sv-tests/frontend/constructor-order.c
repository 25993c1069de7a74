// Only GCC's order of constructors, exit handlers and destructors reaches the error.
#include <stdlib.h>

void reach_error(void);

static long trace;
static void note(int digit) { trace = 10 * trace + digit; }
static void second(void) __attribute__((constructor));
static void second(void) { note(2); }
[[gnu::constructor(200)]] static void first(int argc, char **argv) { note(argc > 0 && argv[0]); }
__attribute__((destructor(101))) static void last(void) {
    if (trace == 1233456)
        reach_error();
}
__attribute__((destructor)) static void sixth(void) { note(6); }
__attribute__((destructor)) static void fifth(void) { note(5); }
static void handler(void) { note(4); }

int main(void) {
    note(3);
    if (trace == 123)
        return main();
    atexit(handler);
    exit(0);
}
