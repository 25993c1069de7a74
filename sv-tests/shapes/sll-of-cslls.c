/* A singly linked list of tables, each with a cyclic singly linked list of seats. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct seat {
    struct seat *left;
};

struct table {
    struct table *next;
    struct seat *host;
};

static struct seat *lay_seats(void) {
    struct seat *host = malloc(sizeof *host);
    host->left = host;
    while (__VERIFIER_nondet_int()) {
        struct seat *seat = malloc(sizeof *seat);
        seat->left = host->left;
        host->left = seat;
    }
    return host;
}

static void clear_seats(struct seat *host) {
    struct seat *seat = host->left;
    while (seat != host) {
        struct seat *left = seat->left;
        free(seat);
        seat = left;
    }
    free(host);
}

int main(void) {
    struct table *hall = NULL;
    while (__VERIFIER_nondet_int()) {
        struct table *table = malloc(sizeof *table);
        table->next = hall;
        table->host = NULL;
        hall = table;
        table->host = lay_seats();
    }
    while (hall) {
        struct table *table = hall;
        hall = table->next;
        clear_seats(table->host);
        free(table);
    }
    return 0;
}
