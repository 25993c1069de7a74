/* There may be no argument. */
int main(int argc, char **argv) {
    if (argv[1][0] == '-')
        return 1;
    return 0;
}
