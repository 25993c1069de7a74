#include <string.h>
int main(int argc, char **argv) {
    char name[6];
    if (argc == 3 && strcmp(argv[1], "-n") == 0) strcpy(name, argv[2]);
}
