/* Bits of one word tell which buffers a cell owns, and another bit changes freely. */
#include <stdlib.h>

#include "prelude.h"

enum { HAS_TEXT = 1, HAS_BACKUP = 2, IS_DIRTY = 16 };

struct page {
    struct page *next;
    unsigned flags;
    char *text, *backup;
};

static void edit(struct page *page) {
    page->flags ^= IS_DIRTY;
    if (page->flags & HAS_BACKUP)
        return;
    if (page->flags & HAS_TEXT) {
        page->backup = page->text;
        page->flags |= HAS_BACKUP;
    }
    page->text = malloc(1);
    page->flags |= HAS_TEXT;
}

int main(void) {
    struct page *pages = NULL;
    while (ANY) {
        struct page *page = malloc(sizeof *page);
        page->next = pages;
        page->flags = 0;
        for (pages = page; page; page = page->next)
            if (ANY)
                edit(page);
    }
    for (struct page *next; pages; pages = next) {
        if (pages->flags & HAS_TEXT)
            free(pages->text);
        if (FAULTY ? pages->flags == (HAS_TEXT | HAS_BACKUP) : pages->flags & HAS_BACKUP)
            free(pages->backup);
        next = pages->next;
        free(pages);
    }
    return 0;
}
