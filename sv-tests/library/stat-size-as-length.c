#include <sys/stat.h>
int main(void) {
    struct stat status;
    char marks[64];
    if (stat("data", &status) == 0 && S_ISREG(status.st_mode) && status.st_size <= 64) marks[status.st_size] = 1;
}
