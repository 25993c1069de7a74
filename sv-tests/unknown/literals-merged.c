/* Whether a literal is the end of another is the linker's choice. */
void reach_error(void);
int main(void) {
    const char *whole = "prefix", *end = "fix";
    if (whole + 3 == end)
        reach_error();
}
