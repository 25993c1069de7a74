/* Known floats are computed, and unknown ones do no harm. */
extern double __VERIFIER_nondet_double(void);
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    double half = 0.5, noise = __VERIFIER_nondet_double() * 2;
    float third = 1.0f / 3;
    expect((int)(half * 7) == 3 && third != 1.0 / 3 && -half < 0);
    if (noise > 1)
        half = noise;
    return 0;
}
