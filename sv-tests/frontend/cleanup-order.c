// Cleanups run last first, on every way out, and only for variables that have been declared.
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

#define NOTED __attribute__((cleanup(note)))

static int notes;
static void note(int *digit) { notes = 10 * notes + *digit; }

static int leave(int way) {
    NOTED int first = 1;
    for (NOTED int lap = 2;;) {
        if (way == 0)
            return notes;
        int inner NOTED = 3;
        if (way == 1)
            break;
        goto out;
    }
    notes = -notes;
out:
    return ({ NOTED int last = 4; notes; });
}

int main(void) {
    CHECK(leave(0) == 0 && notes == 21);
    notes = 0;
    CHECK(leave(1) == -32);
    notes = 0;
    CHECK(leave(2) == 32 && notes == 3241);
    notes = 0;
again:
    if (notes)
        return 0;
    NOTED int repeated = 5;
    goto again;
}
