#include <stdio.h>
#include <stdlib.h>
int main(void) {
    FILE *file = fopen("out", "w");
    if (!file) return 1;
    char *block = calloc(1, 8);
    if (fwrite(block, 1, 8, file) != 8) return fclose(file);
    free(block);
    return fclose(file);
}
