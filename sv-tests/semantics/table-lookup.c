/* One entry of a table is found through an unknown index. */
extern unsigned int __VERIFIER_nondet_uint(void);
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    int squares[100];
    for (int i = 0; i < 100; i++)
        squares[i] = i * i;
    expect(squares[__VERIFIER_nondet_uint() % 100] != 5329);
    return 0;
}
