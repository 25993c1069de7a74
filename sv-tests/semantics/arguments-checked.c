/* argv has argc strings and then a null pointer. */
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
    if (argc > 1 && argv[1][0] == '-')
        return atoi("1") + strlen(argv[1]);
    return 0;
}
