/* Three levels of lists, in which each cell points to the cell that owns its list. */
#include <stdlib.h>

#include "prelude.h"

#define LEVEL(name, inner, owner) \
    struct name {                 \
        struct name *next;        \
        struct inner *items;      \
        struct owner *owner;      \
    }

LEVEL(shelf, book, room);
LEVEL(book, page, shelf);
LEVEL(page, word, book);

static void add_page(struct book *book) {
    struct page *page = malloc(sizeof *page);
    *page = (struct page){book->items, NULL, FAULTY && book->items && book->next ? NULL : book};
    book->items = page;
}

static void add_book(struct shelf *shelf) {
    struct book *book = malloc(sizeof *book);
    *book = (struct book){shelf->items, NULL, shelf};
    shelf->items = book;
    while (ANY)
        add_page(book);
}

static void burn(struct book *book) {
    while (book->items) {
        struct page *page = book->items;
        page->book->items = page->next;
        free(page);
    }
    book->shelf->items = book->next;
    free(book);
}

int main(void) {
    struct shelf *shelves = NULL;
    while (ANY) {
        struct shelf *shelf = malloc(sizeof *shelf);
        *shelf = (struct shelf){shelves, NULL, NULL};
        while (ANY)
            add_book(shelf);
        shelves = shelf;
    }
    while (shelves) {
        struct shelf *next = shelves->next;
        while (shelves->items)
            burn(shelves->items);
        free(shelves);
        shelves = next;
    }
    return 0;
}
