// A wrapper in the manner of glibc's with _FORTIFY_SOURCE: the function itself is verified.
extern char *strcpy(char *, const char *);
extern int sprintf(char *, const char *, ...);
extern __inline __attribute__((__always_inline__, __gnu_inline__)) int sprintf(char *to, const char *format, ...) {
    return __builtin___sprintf_chk(to, 1, __builtin_object_size(to, 1), format, __builtin_va_arg_pack());
}

int main(void) {
    char digits[3];
    sprintf(digits, "%d", 12);
    sprintf(digits, "%d", 123);
}
