/* A short table is searched for each character of a text of any length. */
#include <stdlib.h>
struct option { char letter; int *counter; };
int main(int argc, char **argv) {
    int verbose = 0, quiet = 0;
    struct option options[] = {{'v', &verbose}, {'q', &quiet}, {0, NULL}};
    for (const char *next = argc > 1 ? argv[1] : ""; *next; next++)
        for (struct option *option = options; option->letter; option++)
            if (option->letter == *next)
                *option->counter = 1;
    return verbose - quiet;
}
