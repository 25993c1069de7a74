// The guard frees the block that is returned.
#include <stdlib.h>

static void drop(int **cell) { free(*cell); }
static int *make(void) {
    int *cell __attribute__((cleanup(drop))) = calloc(1, sizeof *cell);
    return cell;
}
int main(void) { return *make(); }
