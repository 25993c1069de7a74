#include <stdio.h>
int main(void) {
    unsigned char length, record[100];
    FILE *file = fopen("data", "rb");
    if (!file) return 1;
    if (fread(&length, 1, 1, file)) fread(record, 1, length, file);
    fclose(file);
}
