/* Each of 16 buckets owns a list, and an unknown key chooses among them. */
#include <stdlib.h>

#include "prelude.h"

enum { BUCKETS = 16 };

struct entry {
    unsigned key;
    struct entry *next;
};

static void drop(struct entry **place) {
    struct entry *entry = *place;
    *place = entry->next;
    free(entry);
}

int main(void) {
    struct entry **table = calloc(BUCKETS, sizeof *table);
    while (ANY) {
        unsigned key = ANY;
        struct entry **place = &table[key % BUCKETS];
        while (*place && (*place)->key != key)
            place = &(*place)->next;
        if (*place)
            drop(place);
        else
            (*place = calloc(1, sizeof **place))->key = key;
    }
    for (int index = 0; index < BUCKETS - FAULTY; index++)
        while (table[index])
            drop(&table[index]);
    free(table);
    return 0;
}
