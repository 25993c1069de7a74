/* A cache by key: each entry is in the chain of its bucket and in a list by age. */
#include <stdlib.h>

#include "../proofs/prelude.h"

#ifndef BUCKETS
#define BUCKETS 4
#endif

struct entry {
    unsigned key;
    char *value;
    struct entry *in_bucket, *younger, *older;
};

struct cache {
    struct entry *buckets[BUCKETS], *youngest, *oldest;
};

static void unlink_age(struct cache *cache, struct entry *entry) {
    *(entry->older ? &entry->older->younger : &cache->oldest) = entry->younger;
    *(entry->younger ? &entry->younger->older : &cache->youngest) = entry->older;
}

static void make_youngest(struct cache *cache, struct entry *entry) {
    entry->younger = NULL;
    entry->older = cache->youngest;
    *(cache->youngest ? &cache->youngest->younger : &cache->oldest) = entry;
    cache->youngest = entry;
}

static void use(struct cache *cache, unsigned key) {
    struct entry **bucket = &cache->buckets[key % BUCKETS], *entry = *bucket;
    while (entry && entry->key != key)
        entry = entry->in_bucket;
    if (entry) {
        unlink_age(cache, entry);
    } else {
        entry = malloc(sizeof *entry);
        entry->key = key;
        entry->value = malloc(8);
        entry->in_bucket = *bucket;
        *bucket = entry;
    }
    make_youngest(cache, entry);
    if (FAULTY && entry->in_bucket && entry->in_bucket->in_bucket)
        entry->key++;
}

static void evict(struct cache *cache) {
    struct entry *victim = cache->oldest, **link = &cache->buckets[victim->key % BUCKETS];
    while (*link != victim)
        link = &(*link)->in_bucket;
    *link = victim->in_bucket;
    unlink_age(cache, victim);
    free(victim->value);
    free(victim);
}

int main(void) {
    struct cache *cache = calloc(1, sizeof *cache);
    while (ANY) {
        if (cache->oldest && ANY)
            evict(cache);
        else
            use(cache, ANY);
    }
    while (cache->oldest)
        evict(cache);
    free(cache);
}
