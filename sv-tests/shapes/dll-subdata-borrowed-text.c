/* From the third message on, a small text is the neighbour's, and is taken for a block of its own. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct text {
    int length;
};

struct message {
    struct message *next, *prev;
    struct text *text;
    struct text small;
};

int main(void) {
    struct message *inbox = NULL;
    while (__VERIFIER_nondet_int()) {
        struct message *message = calloc(1, sizeof *message);
        struct message *owner = inbox && inbox->next ? inbox : message;
        message->text = __VERIFIER_nondet_int() ? &owner->small : malloc(sizeof *message->text);
        message->text->length = 0;
        message->next = inbox;
        if (inbox)
            inbox->prev = message;
        inbox = message;
    }
    for (struct message *message = inbox; message; message = message->next)
        message->text->length = 1;
    while (inbox) {
        struct message *message = inbox;
        inbox = message->next;
        if (message->text != &message->small)
            free(message->text);
        free(message);
    }
    return 0;
}
