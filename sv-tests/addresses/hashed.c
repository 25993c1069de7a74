/* A table is keyed by a hash of an address. */
#include <stdint.h>
#include <stdlib.h>
static void *table[13];
static unsigned slot(void *key) { return ((uintptr_t)key >> 4) % 13; }
int main(void) {
    void *key = malloc(1);
    table[slot(key)] = key;
    free(table[slot(key)]);
}
