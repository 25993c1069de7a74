/* An argument may be of any length. */
#include <string.h>

int main(int argc, char **argv) {
    char name[16];
    if (argc == 2)
        strcpy(name, argv[1]);
    return 0;
}
