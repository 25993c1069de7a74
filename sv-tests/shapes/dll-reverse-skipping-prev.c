/* In a list of four or more, a back link skips a cell, which is lost when the list is freed backwards. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct track {
    struct track *next, *prev;
};

static struct track *reversed(struct track *track) {
    struct track *first = NULL;
    while (track) {
        struct track *next = track->next;
        track->next = track->prev;
        track->prev = first && next && next->next ? next->next : next;
        first = track;
        track = next;
    }
    return first;
}

int main(void) {
    struct track *playlist = NULL;
    while (__VERIFIER_nondet_int()) {
        struct track *track = malloc(sizeof *track);
        track->prev = NULL;
        track->next = playlist;
        if (playlist)
            playlist->prev = track;
        playlist = track;
    }
    playlist = reversed(playlist);
    while (playlist && playlist->next)
        playlist = playlist->next;
    while (playlist) {
        struct track *prev = playlist->prev;
        free(playlist);
        playlist = prev;
    }
    return 0;
}
