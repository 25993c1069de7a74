#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
int main(int argc, char **argv) {
    char *name = NULL;
    for (int letter; (letter = getopt(argc, argv, "n:q")) != -1;)
        if (letter == 'n') free(name), name = strdup(optarg);
    if (optind < argc) puts(argv[optind]);
    free(name);
}
