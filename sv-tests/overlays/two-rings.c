/* Each task is in two intrusive rings. It is found through either, and leaves both. */
#include <stddef.h>
#include <stdlib.h>

#include "../proofs/prelude.h"

struct ring {
    struct ring *next, *prev;
};

struct task {
    int id;
    struct ring by_id, by_turn;
};

#define TASK_OF(link, member) ((struct task *)((char *)(link)-offsetof(struct task, member)))

static struct ring ids = {&ids, &ids}, turns = {&turns, &turns};

static void insert_after(struct ring *place, struct ring *link) {
    link->next = place->next;
    link->prev = place;
    place->next->prev = link;
    place->next = link;
}

static void leave(struct ring *link) {
    link->prev->next = link->next;
    link->next->prev = link->prev;
}

static void end(struct task *task) {
    leave(&task->by_id);
    if (!FAULTY || task->by_turn.prev == &turns || task->by_turn.next == &turns)
        leave(&task->by_turn);
    free(task);
}

int main(void) {
    while (ANY) {
        struct ring *place = &ids;
        while (place->next != &ids && ANY)
            place = place->next;
        if (ANY) {
            struct task *task = malloc(sizeof *task);
            task->id = ANY;
            insert_after(place, &task->by_id);
            insert_after(turns.prev, &task->by_turn);
        } else if (place != &ids) {
            end(TASK_OF(place, by_id));
        } else if (turns.next != &turns) {
            struct ring *first = turns.next;
            leave(first);
            insert_after(turns.prev, first);
        }
    }
    while (turns.next != &turns)
        end(TASK_OF(turns.next, by_turn));
}
