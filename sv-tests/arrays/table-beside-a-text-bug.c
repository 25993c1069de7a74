/* One entry of the table has no counter. */
#include <stdlib.h>
struct option { char letter; int *counter; };
int main(int argc, char **argv) {
    int verbose = 0, quiet = 0;
    struct option options[] = {{'v', &verbose}, {'q', NULL}, {0, NULL}};
    for (const char *next = argc > 1 ? argv[1] : ""; *next; next++)
        for (struct option *option = options; option->letter; option++)
            if (option->letter == *next)
                *option->counter = 1;
    return verbose - quiet;
}
