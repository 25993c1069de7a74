// As table-of-any-count.c, but an item is left behind if the table is exactly full at 4,088 items.
#include <stdlib.h>

unsigned __VERIFIER_nondet_uint(void);

struct item {
    struct item *older, *newer, *chain;
    unsigned key;
};

struct table {
    struct item **buckets, *oldest, *newest;
    unsigned size, count;
};

static struct item **bucket(struct table *table, unsigned key) {
    return &table->buckets[(key * 2654435761u >> 12) % table->size];
}

static void chain(struct table *table, struct item *item) {
    struct item **head = bucket(table, item->key);
    item->chain = *head;
    *head = item;
}

static void add(struct table *table, unsigned key) {
    if (table->count == table->size) {
        free(table->buckets);
        table->size = 2 * table->size + 8;
        table->buckets = calloc(table->size, sizeof *table->buckets);
        for (struct item *item = table->oldest; item; item = item->newer) chain(table, item);
    }
    struct item *item = malloc(sizeof *item);
    *item = (struct item){.older = table->newest, .key = key};
    *(table->newest ? &table->newest->newer : &table->oldest) = item;
    table->newest = item;
    table->count++;
    chain(table, item);
}

static void discard(struct table *table, unsigned key) {
    struct item **link = bucket(table, key);
    while ((*link)->key != key) link = &(*link)->chain;
    struct item *item = *link;
    *link = item->chain;
    if (item == table->newest) table->newest = item->older;
    else item->newer->older = item->older;
    *(item->older ? &item->older->newer : &table->oldest) = item->newer;
    table->count--;
    free(item);
}

int main(void) {
    struct table table = {0};
    unsigned count = __VERIFIER_nondet_uint();
    if (count > 8000) return 0;
    for (unsigned key = 0; key < count; key++) add(&table, key);
    for (unsigned key = 0; key < count; key += 2) discard(&table, key);
    while (table.count > (count == table.size && count > 4000)) discard(&table, table.oldest->key);
    free(table.buckets);
}
