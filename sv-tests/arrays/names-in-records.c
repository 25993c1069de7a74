/* Each record of an array has a name in it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct person { char name[8]; };
int main(int argc, char **argv) {
    struct person *people = calloc(argc, sizeof *people);
    for (int i = 0; i < argc; i++)
        strncpy(people[i].name, argv[i], sizeof people->name - 1);
    for (int i = 0; i < argc; i++)
        puts(people[i].name);
    free(people);
}
