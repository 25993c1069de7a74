#define _GNU_SOURCE
#include <ftw.h>
#include <stddef.h>
static int counts[FTW_SL + 1];
static int count(const char *path, const struct stat *status, int type, struct FTW *at) { return counts[type]++, 0; }
int main(void) { return nftw(".", count, 8, FTW_DEPTH); }
