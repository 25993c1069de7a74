/* Nested loops read each letter of each argument. */
int main(int argc, char **argv) {
    unsigned dashes = 0;
    for (int i = 0; i < argc; i++)
        for (int j = 0; argv[i][j]; j++)
            dashes += argv[i][j] == '-';
    return dashes > 2;
}
