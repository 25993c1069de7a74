/* A queue of jobs. Cancelling the last of several leaves `tail` pointing at it. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct job {
    struct job *next;
    int id;
};

static struct job *head, *tail;

static void submit(int id) {
    struct job *job = malloc(sizeof *job);
    job->next = NULL;
    job->id = id;
    if (head)
        tail->next = job;
    else
        head = job;
    tail = job;
}

static void cancel(int id) {
    for (struct job **link = &head; *link; link = &(*link)->next) {
        struct job *job = *link;
        if (job->id == id) {
            *link = job->next;
            free(job);
            return;
        }
    }
}

int main(void) {
    submit(1);
    submit(2);
    cancel(__VERIFIER_nondet_int());
    submit(3);
    return 0;
}
