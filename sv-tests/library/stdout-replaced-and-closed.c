#include <stdio.h>
int main(void) {
    FILE *log = fopen("log", "w");
    if (!log) return 1;
    stdout = log;
    fclose(log);
    puts("done");
}
