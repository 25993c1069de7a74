/* 2^30 paths lead to only 31 sums. */
extern int __VERIFIER_nondet_int(void);
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    int sum = 0;
    for (int i = 0; i < 30; i++)
        sum += __VERIFIER_nondet_int() > 0 ? 3 : 0;
    expect(sum % 3 == 0 && sum <= 90);
    return 0;
}
