#include <stdio.h>
#include <stdlib.h>
int main(void) {
    FILE *file = fopen("data", "rb");
    if (!file) return 1;
    long size = fseek(file, 0, SEEK_END) ? -1 : ftell(file);
    if (size >= 0 && size < 1 << 30) {
        char *text = malloc(size + 1);
        rewind(file);
        text[fread(text, 1, size, file)] = 0;
        free(text);
    }
    fclose(file);
}
