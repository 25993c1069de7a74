/* A pointer walks the name within each record of an array. */
#include <stdlib.h>
#include <string.h>
struct person { int age; char name[8]; };
int main(int argc, char **argv) {
    struct person *people = calloc(argc, sizeof *people);
    for (int i = 0; i < argc; i++)
        strncpy(people[i].name, argv[i], 7);
    for (int i = 0; i < argc; i++)
        for (char *letter = people[i].name; *letter; letter++)
            *letter ^= *letter == 'a';
    free(people);
}
