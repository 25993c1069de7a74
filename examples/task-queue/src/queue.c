#include "queue.h"

#include <stdlib.h>
#include <string.h>

#include "list.h"

struct task {
    char title[TITLE_SIZE];
    struct link link;
};

struct queue {
    struct link tasks;
};

static bool is_empty(const struct queue *queue) {
    return queue->tasks.next == &queue->tasks;
}

struct queue *queue_new(void) {
    struct queue *queue = malloc(sizeof *queue);
    if (queue)
        list_init(&queue->tasks);
    return queue;
}

void queue_free(struct queue *queue) {
    char title[TITLE_SIZE];
    while (queue_take(queue, title))
        continue;
    free(queue);
}

bool queue_add(struct queue *queue, const char *title, bool is_urgent) {
    struct task *task = calloc(1, sizeof *task);
    if (!task)
        return false;
    strncpy(task->title, title, TITLE_SIZE - 1);
    list_insert_after(is_urgent ? &queue->tasks : queue->tasks.previous, &task->link);
    return true;
}

bool queue_take(struct queue *queue, char title[TITLE_SIZE]) {
    if (is_empty(queue))
        return false;
    struct task *task = LIST_MEMBER(queue->tasks.next, struct task, link);
    memcpy(title, task->title, TITLE_SIZE);
    list_remove(&task->link);
    free(task);
    return true;
}

void queue_postpone(struct queue *queue) {
    if (is_empty(queue))
        return;
    struct link *first = queue->tasks.next;
    list_remove(first);
    list_insert_after(queue->tasks.previous, first);
}
