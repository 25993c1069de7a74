/* Insertion sort of a doubly linked list, in place: each cell walks back to where it belongs. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct card {
    struct card *next, *prev;
    int rank;
};

static struct card *sorted(struct card *hand) {
    struct card *card = hand ? hand->next : NULL;
    while (card) {
        struct card *next = card->next, *place = card->prev;
        place->next = next;
        if (next)
            next->prev = place;
        card->next = card->prev = NULL;
        while (place && place->rank > card->rank)
            place = place->prev;
        card->prev = place;
        card->next = place ? place->next : hand;
        if (card->next)
            card->next->prev = card;
        if (place)
            place->next = card;
        else
            hand = card;
        card = next;
    }
    return hand;
}

int main(void) {
    struct card *hand = NULL;
    while (__VERIFIER_nondet_int()) {
        struct card *card = malloc(sizeof *card);
        card->rank = __VERIFIER_nondet_int();
        card->prev = NULL;
        card->next = hand;
        if (hand)
            hand->prev = card;
        hand = card;
    }
    for (hand = sorted(hand); hand;) {
        struct card *next = hand->next;
        free(hand);
        hand = next;
    }
    return 0;
}
