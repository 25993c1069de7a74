/* The outer loop goes on to the null after the last argument. */
int main(int argc, char **argv) {
    unsigned dashes = 0;
    for (int i = 0; i <= argc; i++)
        for (int j = 0; argv[i][j]; j++)
            dashes += argv[i][j] == '-';
    return dashes > 2;
}
