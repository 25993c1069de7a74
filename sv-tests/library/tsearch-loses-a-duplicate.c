#define _GNU_SOURCE
#include <search.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
static int compare(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }
int main(void) {
    void *root = NULL;
    while (__VERIFIER_nondet_int()) {
        int *key = malloc(sizeof *key);
        *key = __VERIFIER_nondet_int() & 0xffff;
        tsearch(key, &root, compare);
    }
    tdestroy(root, free);
}
