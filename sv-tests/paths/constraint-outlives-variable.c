/* What is known through a dead variable is not forgotten. */
extern int __VERIFIER_nondet_int(void);
extern _Bool __VERIFIER_nondet_bool(void);
extern void __VERIFIER_assume(int);
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    int low = __VERIFIER_nondet_int(), high = __VERIFIER_nondet_int();
    {
        int middle = __VERIFIER_nondet_int();
        __VERIFIER_assume(low < middle && middle < high);
    }
    while (__VERIFIER_nondet_bool()) {
    }
    expect(low + 1 < high);
    return 0;
}
