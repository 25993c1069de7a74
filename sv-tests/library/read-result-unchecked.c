#include <fcntl.h>
#include <unistd.h>
int main(void) {
    char text[16];
    int file = open("data", O_RDONLY);
    text[read(file, text, sizeof text - 1)] = 0;
    close(file);
}
