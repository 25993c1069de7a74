/* Sortedness follows from transitivity. */
extern int __VERIFIER_nondet_int(void);
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    int keys[5];
    for (int i = 0; i < 5; i++) {
        int key = __VERIFIER_nondet_int(), j = i;
        for (; j > 0 && keys[j - 1] > key; j--)
            keys[j] = keys[j - 1];
        keys[j] = key;
    }
    for (int i = 0; i < 5; i++)
        for (int j = i; j < 5; j++)
            expect(keys[i] <= keys[j]);
    return 0;
}
