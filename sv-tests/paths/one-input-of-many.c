/* Only one 32-bit input has this hash. */
extern unsigned int __VERIFIER_nondet_uint(void);
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    unsigned int hash = __VERIFIER_nondet_uint();
    hash = (hash ^ hash >> 15) * 40503u;
    expect((hash ^ hash >> 13) != 0x600dcafeu);
    return 0;
}
