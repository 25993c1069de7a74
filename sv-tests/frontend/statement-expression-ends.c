// An array of a statement expression ends with it, also where its address is the value.
int main(void) {
    char *second = ({
        char pair[2] = {1, 2};
        pair + 1;
    });
    return *second;
}
