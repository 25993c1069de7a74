/* A table of chains moves into one of twice the size. */
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
struct link { struct link *next; unsigned hash; };
static void put(struct link **buckets, size_t count, struct link *link) {
    struct link **head = &buckets[link->hash % count];
    link->next = *head;
    *head = link;
}
int main(void) {
    size_t count = 2;
    struct link **buckets = calloc(count, sizeof *buckets), *link;
    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int()) {
            struct link **larger = calloc(2 * count, sizeof *larger);
            for (size_t i = 0; i < count; i++)
                while ((link = buckets[i])) {
                    buckets[i] = link->next;
                    put(larger, 2 * count, link);
                }
            free(buckets);
            buckets = larger;
            count *= 2;
        }
        link = malloc(sizeof *link);
        link->hash = __VERIFIER_nondet_int();
        put(buckets, count, link);
    }
    for (size_t i = 0; i < count; i++)
        while ((link = buckets[i])) {
            buckets[i] = link->next;
            free(link);
        }
    free(buckets);
}
