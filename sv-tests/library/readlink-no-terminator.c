#include <unistd.h>
int main(void) {
    char target[12];
    ssize_t length = readlink("link", target, sizeof target);
    if (length > 0) target[length] = 0;
}
