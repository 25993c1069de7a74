/* An uninitialised value is arbitrary, but the same in each read and each copy. */
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

struct pair {
    char first;
    int second;
};

int main(void) {
    struct pair original, copy;
    int x, y = x;
    copy = original;
    expect(x == y && copy.second == original.second);
    if (original.first > 0)
        expect(original.first != 0);
    return 0;
}
