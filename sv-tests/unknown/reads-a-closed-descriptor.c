#include <unistd.h>
int main(void) {
    char byte, *null = NULL;
    close(0);
    if (read(0, &byte, 1) == 1) *null = 0;
}
