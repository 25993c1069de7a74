#ifndef LIST_H
#define LIST_H

#include <stddef.h>

/* A circular list whose links are embedded in its members. The head is a link too. */
struct link {
    struct link *next, *previous;
};

#define LIST_MEMBER(link, type, field) ((type *)((char *)(link) - offsetof(type, field)))

void list_init(struct link *head);
void list_insert_after(struct link *place, struct link *link);
void list_remove(struct link *link);

#endif
