/* A list of all jobs, and a list of those that are ready. A flag says whether a job is in the second. */
#include <stdlib.h>

#include "../proofs/prelude.h"

struct job {
    struct job *next, *next_ready;
    int is_ready;
};

static struct job *pick(struct job *job) {
    while (job && ANY)
        job = job->next;
    return job;
}

static void withdraw(struct job **link, struct job *job) {
    while (*link != job)
        link = &(*link)->next_ready;
    *link = job->next_ready;
    job->is_ready = FAULTY && job->next_ready && job->next_ready->next_ready;
}

int main(void) {
    struct job *all = NULL, *ready = NULL, *job;
    while (ANY) {
        switch (ANY) {
        case 0:
            job = malloc(sizeof *job);
            job->is_ready = 0;
            job->next = all;
            all = job;
            break;
        case 1:
            if ((job = pick(all)) && !job->is_ready) {
                job->is_ready = 1;
                job->next_ready = ready;
                ready = job;
            }
            break;
        case 2:
            if ((job = pick(all)) && job->is_ready)
                withdraw(&ready, job);
            break;
        default:
            if ((job = all)) {
                if (job->is_ready)
                    withdraw(&ready, job);
                all = job->next;
                free(job);
            }
        }
    }
    while ((job = all)) {
        all = job->next;
        free(job);
    }
}
