#include <stdio.h>
int main(void) {
    char buffer[256];
    FILE *log = fopen("log", "w");
    if (!log) return 1;
    setvbuf(log, buffer, _IOFBF, sizeof buffer);
    fprintf(log, "%d\n", 1);
    fclose(log);
}
