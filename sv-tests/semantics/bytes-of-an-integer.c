/* An unknown integer can be taken apart and put together, lowest byte first. */
extern unsigned int __VERIFIER_nondet_uint(void);
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

int main(void) {
    unsigned int word = __VERIFIER_nondet_uint(), swapped;
    unsigned char *from = (unsigned char *)&word, *to = (unsigned char *)&swapped;
    for (int i = 0; i < 4; i++)
        to[i] = from[3 - i];
    expect(from[1] == (word >> 8 & 0xff) && swapped == __builtin_bswap32(word));
    return 0;
}
