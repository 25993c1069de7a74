// A threaded interpreter, with a table of labels and one of their distances.
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

int main(void) {
    static void *const operations[] = {&&add, &&twice, &&stop};
    static const int distances[] = {&&add - &&add, &&stop - &&add};
    const char program[] = {0, 1, 0, 1, 2}, *next = program;
    int total = 0;
    goto *(&&add + distances[0]);
add:
    total++;
    goto *operations[(int)*next++];
twice:
    total *= 2;
    goto *operations[(int)*next++];
stop:
    CHECK(total == 10 && (long)&&stop);
}
