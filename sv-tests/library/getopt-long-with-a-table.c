#include <getopt.h>
#include <stdio.h>
int main(int argc, char **argv) {
    static int is_verbose;
    const struct option names[] = {{"verbose", no_argument, &is_verbose, 1}, {"output", required_argument, NULL, 'o'},
                                   {"colour", optional_argument, NULL, 'c'}, {0}};
    const char *output = "-";
    for (int letter, index; (letter = getopt_long(argc, argv, "o:c::", names, &index)) != -1;) {
        if (!letter)
            puts(names[index].name);
        else if (letter == 'o')
            output = optarg;
        else if (letter == 'c' && optarg)
            puts(optarg);
    }
    while (optind < argc)
        printf("%s %s\n", argv[optind++], output);
}
