/* A va_list carries a freed string to vprintf. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void report(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
}

int main(void) {
    char *name = strdup("gone");
    free(name);
    report("%d: %s\n", 1, name);
    return 0;
}
