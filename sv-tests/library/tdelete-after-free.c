#include <search.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
static int compare(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }
int main(void) {
    void *root = NULL;
    for (int count = 0; count < 3; count++) {
        int *key = malloc(sizeof *key);
        *key = __VERIFIER_nondet_int() & 3;
        if (*(int **)tsearch(key, &root, compare) != key)
            free(key);
    }
    while (root) {
        int *key = *(int **)root;
        free(key);
        tdelete(key, &root, compare);
    }
}
