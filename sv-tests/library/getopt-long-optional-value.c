#include <getopt.h>
#include <string.h>
int main(int argc, char **argv) {
    static const struct option names[] = {{"level", optional_argument, 0, 'l'}, {0}};
    return getopt_long(argc, argv, "", names, 0) == 'l' && *optarg == '1';
}
