#include <stdio.h>
int main(void) {
    FILE *file = fopen("data", "r");
    if (!file) return 1;
    if (fgetc(file) == '#') fclose(file);
    fclose(file);
}
