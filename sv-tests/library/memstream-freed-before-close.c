#include <stdio.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return 1;
    while (__VERIFIER_nondet_int())
        fprintf(stream, "%s, ", "item");
    fflush(stream);
    free(text);
    fclose(stream);
}
