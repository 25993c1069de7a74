#include <stdio.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    char label[8];
    FILE *stream = fmemopen(label, sizeof label, "w");
    if (!stream)
        return 1;
    fprintf(stream, "item %d", __VERIFIER_nondet_int());
    fclose(stream);
    return strlen(label);
}
