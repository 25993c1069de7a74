#define _XOPEN_SOURCE 700
#include <ftw.h>
#include <stdio.h>
static int visit(const char *path, const struct stat *status, int type, struct FTW *position) {
    char name[64];
    sprintf(name, "%s", path + position->base);
    return puts(name) < 0;
}
int main(void) { return nftw("data", visit, 8, FTW_PHYS); }
