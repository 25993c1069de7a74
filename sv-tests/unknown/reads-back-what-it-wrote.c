// The engines take a file's content for arbitrary, and replay must not.
#include <stdio.h>
int main(void) {
    char table[2];
    FILE *file = tmpfile();
    if (!file) return 1;
    if (fputc(1, file) == 1 && fseek(file, 0, SEEK_SET) == 0 && fread(table, 1, 1, file)) table[table[0]] = 0;
    fclose(file);
}
