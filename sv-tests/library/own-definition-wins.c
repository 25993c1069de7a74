/* The program's definition of a library name replaces the model. */
extern void reach_error(void);

static void expect(int holds) {
    if (!holds)
        reach_error();
}

static int getchar(void) {
    return 4;
}

int main(void) {
    expect(getchar() == 4);
    return 0;
}
