/* A dropped entry becomes the predecessor: two expired entries in a row, after a kept one, write to freed memory. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct entry {
    struct entry *next;
    int expired;
};

static struct entry *drop_expired(struct entry *list) {
    struct entry *kept = NULL, *entry = list;
    while (entry) {
        struct entry *next = entry->next;
        if (entry->expired) {
            if (kept) {
                kept->next = next;
                kept = entry;
            } else {
                list = next;
            }
            free(entry);
        } else {
            kept = entry;
        }
        entry = next;
    }
    return list;
}

int main(void) {
    struct entry *list = NULL;
    while (__VERIFIER_nondet_int()) {
        struct entry *entry = malloc(sizeof *entry);
        entry->expired = __VERIFIER_nondet_int();
        entry->next = list;
        list = entry;
    }
    list = drop_expired(list);
    while (list) {
        struct entry *next = list->next;
        free(list);
        list = next;
    }
    return 0;
}
