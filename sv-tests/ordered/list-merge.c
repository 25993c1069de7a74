/* Merging two sorted lists. */
#include "list.h"

int main(void) {
    struct node *a = any_ascending_list(), *b = any_ascending_list(), *merged, **end = &merged;
    while (a && b) {
        struct node **least = a->key <= b->key ? &a : &b;
        *end = *least;
        end = &(*least)->next;
        *least = *end;
    }
    *end = a ? a : b;
    require_ascending(merged);
}
