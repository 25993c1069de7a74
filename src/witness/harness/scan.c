
#include <stdarg.h>
#include <string.h>

/* `next` gives how many conversions succeed, then the length of each word, then each number and character. */
static int scan(long long (*next)(void), const char *format, va_list targets) {
    int assigned = next();
    struct { char letter; size_t bytes; } items[assigned > 0 ? assigned : 1];
    for (int i = 0; i < assigned;) {
        format = strchr(format, '%') + 1;
        if (*format == '%' || *format == '*') {
            format++;
            continue;
        }
        char *size;
        size_t width = strtoul(format, &size, 10), letters = strspn(size, "hljzt");
        char letter = size[letters];
        items[i].letter = letter;
        items[i++].bytes = letter == 's'           ? next()
                           : letter == 'c'         ? (width ? width : 1)
                           : letters == 0          ? 4
                           : *size == 'h'          ? 3 - letters
                           : strchr("feg", letter) ? sizeof(double)
                           : letters == 2 || *size == 'j' ? sizeof(long long) : sizeof(long);
    }
    for (int i = 0; i < assigned; i++) {
        char *target = va_arg(targets, char *);
        if (items[i].letter == 's' || items[i].letter == 'c') {
            for (size_t j = 0; j < items[i].bytes; j++) target[j] = next();
            if (items[i].letter == 's') target[items[i].bytes] = 0;
        } else {
            long long number = next();
            memcpy(target, &number, items[i].bytes);
        }
    }
    return assigned;
}
