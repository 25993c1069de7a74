#ifndef QUEUE_H
#define QUEUE_H

#include <stdbool.h>

struct queue;

/* NULL if memory is short. */
struct queue *queue_new(void);
void queue_free(struct queue *queue);

/* An urgent task goes to the front. A long title is cut short. False if memory is short. */
bool queue_add(struct queue *queue, const char *title, bool is_urgent);

/* Removes the first task, and copies its title. False if there is none. */
bool queue_take(struct queue *queue, char title[TITLE_SIZE]);

/* Moves the first task to the back. */
void queue_postpone(struct queue *queue);

#endif
