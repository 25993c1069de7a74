/* A doubly linked list of windows, each with a cyclic doubly linked list of tabs. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct tab {
    struct tab *next, *prev;
};

struct window {
    struct window *next, *prev;
    struct tab *active;
};

static void open_tabs(struct window *window) {
    struct tab *active = window->active = malloc(sizeof *active);
    active->next = active->prev = active;
    while (__VERIFIER_nondet_int()) {
        struct tab *tab = malloc(sizeof *tab);
        tab->prev = active;
        tab->next = active->next;
        active->next->prev = tab;
        active->next = tab;
    }
}

static void close_tabs(struct tab *active) {
    struct tab *tab = active->prev;
    while (tab != active) {
        struct tab *prev = tab->prev;
        free(tab);
        tab = prev;
    }
    free(active);
}

int main(void) {
    struct window *front = NULL;
    while (__VERIFIER_nondet_int()) {
        struct window *window = calloc(1, sizeof *window);
        window->next = front;
        if (front)
            front->prev = window;
        front = window;
        open_tabs(window);
    }
    while (front) {
        struct window *window = front;
        close_tabs(window->active);
        front = window->next;
        free(window);
    }
    return 0;
}
