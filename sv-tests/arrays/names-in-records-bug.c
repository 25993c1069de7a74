/* A name that fills its field has no terminator, and the last record ends with it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct person { char name[8]; };
int main(int argc, char **argv) {
    struct person *people = calloc(argc, sizeof *people);
    for (int i = 0; i < argc; i++)
        strncpy(people[i].name, argv[i], sizeof people->name);
    for (int i = 0; i < argc; i++)
        puts(people[i].name);
    free(people);
}
