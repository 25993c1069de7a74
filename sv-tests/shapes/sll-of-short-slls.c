/* A singly linked list of words, each with a list of at most one note. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct note {
    struct note *next;
};

struct word {
    struct word *next;
    struct note *notes;
};

static void annotate(struct word *word) {
    if (word->notes)
        return;
    struct note *note = malloc(sizeof *note);
    note->next = word->notes;
    word->notes = note;
}

int main(void) {
    struct word *text = NULL;
    while (__VERIFIER_nondet_int()) {
        struct word *word = malloc(sizeof *word);
        word->notes = NULL;
        word->next = text;
        text = word;
    }
    while (__VERIFIER_nondet_int())
        for (struct word *word = text; word; word = word->next)
            if (__VERIFIER_nondet_int())
                annotate(word);
    while (text) {
        struct word *next = text->next;
        free(text->notes);
        free(text);
        text = next;
    }
    return 0;
}
