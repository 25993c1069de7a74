/* An intrusive list in the manner of an operating system's kernel. */
#include <stddef.h>
#include <stdlib.h>

void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

int __VERIFIER_nondet_int(void);

#define container_of(pointer, type, member) \
    ({ const typeof(((type *)0)->member) *inner = (pointer); (type *)((char *)inner - offsetof(type, member)); })
#define for_each_safe(item, next_item, head) \
    for (item = container_of((head)->next, typeof(*item), link), next_item = container_of(item->link.next, typeof(*item), link); \
         &item->link != (head); item = next_item, next_item = container_of(item->link.next, typeof(*item), link))
#define likely(condition) __builtin_expect(!!(condition), 1)

struct link { struct link *next, *prev; };
struct device { unsigned busy : 1, id : 7; struct link link; };
static struct link devices = {&devices, &devices};

static inline __attribute__((always_inline)) void add(struct link *new, struct link *head) {
    *new = (struct link){.next = head->next, .prev = head};
    head->next = head->next->prev = new;
}

int main(void) {
    struct device *device, *next;
    while (likely(__VERIFIER_nondet_int())) {
        device = calloc(1, sizeof *device);
        device->id = 5;
        add(&device->link, &devices);
    }
    for_each_safe(device, next, &devices) {
        CHECK(device->id == 5 && !device->busy);
        free(device);
    }
}
