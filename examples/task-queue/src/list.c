#include "list.h"

void list_init(struct link *head) {
    head->next = head->previous = head;
}

void list_insert_after(struct link *place, struct link *link) {
    link->previous = place;
    link->next = place->next;
    place->next->previous = link;
    place->next = link;
}

void list_remove(struct link *link) {
    link->previous->next = link->next;
    link->next->previous = link->previous;
}
