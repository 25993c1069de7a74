/* Draining mends the back link only at the ends of the ring, so a ring of three entries writes to a freed one. */
#include <stdlib.h>

int __VERIFIER_nondet_int(void);

struct ring {
    struct ring *next, *prev;
};

struct device {
    struct device *next;
    struct ring reads, writes;
};

static void fill(struct ring *head) {
    while (__VERIFIER_nondet_int()) {
        struct ring *entry = malloc(sizeof *entry);
        entry->next = head;
        entry->prev = head->prev;
        head->prev->next = entry;
        head->prev = entry;
    }
}

static void drain(struct ring *head) {
    while (head->next != head) {
        struct ring *entry = head->next;
        entry->prev->next = entry->next;
        if (entry->next == head || entry->next == head->prev)
            entry->next->prev = entry->prev;
        free(entry);
    }
}

int main(void) {
    struct device *devices = NULL;
    while (__VERIFIER_nondet_int()) {
        struct device *device = malloc(sizeof *device);
        device->reads.next = device->reads.prev = &device->reads;
        device->writes.next = device->writes.prev = &device->writes;
        device->next = devices;
        devices = device;
        fill(&device->reads);
        fill(&device->writes);
    }
    while (devices) {
        struct device *device = devices;
        drain(&device->reads);
        drain(&device->writes);
        devices = device->next;
        free(device);
    }
    return 0;
}
