/* A hash table whose chains know the link that leads to each entry, and a queue in the order of insertion. */
#include <stdlib.h>

#include "../proofs/prelude.h"

#ifndef BUCKETS
#define BUCKETS 4
#endif

struct entry {
    struct entry *later, *earlier, *next, **link;
    unsigned key;
};

static struct entry *table[BUCKETS], *first, *last;

static struct entry *find(unsigned key) {
    struct entry *entry = table[key % BUCKETS];
    while (entry && entry->key != key)
        entry = entry->next;
    return entry;
}

static void add(unsigned key) {
    struct entry *entry = malloc(sizeof *entry), **bucket = &table[key % BUCKETS];
    *entry = (struct entry){NULL, last, *bucket, bucket, key};
    if (*bucket)
        (*bucket)->link = &entry->next;
    *bucket = entry;
    *(last ? &last->later : &first) = entry;
    last = entry;
}

static void drop(struct entry *entry) {
    *entry->link = entry->next;
    if (entry->next && !(FAULTY && entry->next->next))
        entry->next->link = entry->link;
    *(entry->earlier ? &entry->earlier->later : &first) = entry->later;
    *(entry->later ? &entry->later->earlier : &last) = entry->earlier;
    free(entry);
}

int main(void) {
    while (ANY) {
        unsigned key = ANY;
        struct entry *entry = find(key);
        if (entry)
            drop(entry);
        else
            add(key);
    }
    while (first)
        drop(first);
}
