/* C from before 1989: implicit `int`, no prototypes, and parameters declared after their list. */
void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

add(small, other) char small; { return small + other; }
extern void later();

main() {
    static count = 3;
    register copy;
    char *text = (char *)malloc(4);
    strcpy(text, "abc");
    copy = count;
    CHECK(add(257, 2) == copy && strlen(text) == 3);
    later(text, 1);
    return 0;
}

void later(char *text, int frees) { if (frees) free(text); }
