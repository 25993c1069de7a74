#include <sys/mman.h>
int main(void) {
    char *pages = mmap(0, 100, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) return 1;
    pages[4095] = 1;
    munmap(pages, 100);
    return pages[0];
}
