/* POSIX lets the buffer move at the write. That of glibc has room, and stays. */
#include <stdio.h>
#include <stdlib.h>
int main(void) {
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return 1;
    fprintf(stream, "%s, ", "item");
    fflush(stream);
    fputc('.', stream);
    puts(text);
    fclose(stream);
    text[length] = 0;
    puts(text);
    free(text);
}
