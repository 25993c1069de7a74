/* A pointer walks through a text that is a field of a record. */
char __VERIFIER_nondet_char(void);
unsigned __VERIFIER_nondet_uint(void);
struct entry { long id; char name[4096]; };
int main(void) {
    struct entry entry = {0};
    unsigned length = __VERIFIER_nondet_uint() % sizeof entry.name;
    for (unsigned i = 0; i < length; i++)
        entry.name[i] = __VERIFIER_nondet_char();
    entry.name[length] = 0;
    const char *next = entry.name;
    while (*next)
        next++;
    return next[0];
}
