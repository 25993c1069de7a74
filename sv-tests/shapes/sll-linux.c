/* A list in the style of the Linux kernel: links inside the records, and a pointer to the last link for appending. */
#include <stddef.h>
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct link {
    struct link *next;
};

struct request {
    int sector;
    struct link queued;
};

#define request_of(pointer) ((struct request *)((char *)(pointer) - offsetof(struct request, queued)))

int main(void) {
    struct link queue = {NULL};
    struct link *last = &queue;
    while (__VERIFIER_nondet_int()) {
        struct request *request = malloc(sizeof *request);
        request->sector = __VERIFIER_nondet_int();
        request->queued.next = NULL;
        last->next = &request->queued;
        last = &request->queued;
    }
    for (struct link *link = queue.next; link; link = link->next)
        request_of(link)->sector = 0;
    while (queue.next) {
        struct link *link = queue.next;
        queue.next = link->next;
        free(request_of(link));
    }
    return 0;
}
