/* A string literal is read-only. */
int main(void) {
    char *text = "fixed";
    text[0] = 'm';
    return 0;
}
