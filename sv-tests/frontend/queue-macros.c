/* Each kind of list of <sys/queue.h> comes to hold 0, 1, 2 and 3, and then loses the last two. */
#include <stddef.h>
#include <sys/queue.h>

void reach_error(void);
#define CHECK(condition) ((condition) ? (void)0 : reach_error())

struct item {
    SLIST_ENTRY(item) s;
    STAILQ_ENTRY(item) st;
    LIST_ENTRY(item) l;
    TAILQ_ENTRY(item) t;
} items[4], *item;
static SLIST_HEAD(, item) s = SLIST_HEAD_INITIALIZER(s);
static STAILQ_HEAD(, item) st = STAILQ_HEAD_INITIALIZER(st);
static LIST_HEAD(, item) l = LIST_HEAD_INITIALIZER(l);
static TAILQ_HEAD(queue, item) t = TAILQ_HEAD_INITIALIZER(t);

static void check_length(int length) {
    int counts[4] = {0};
    SLIST_FOREACH(item, &s, s) CHECK(item == &items[counts[0]++]);
    STAILQ_FOREACH(item, &st, st) CHECK(item == &items[counts[1]++]);
    LIST_FOREACH(item, &l, l) CHECK(item == &items[counts[2]++]);
    TAILQ_FOREACH(item, &t, t) CHECK(item == &items[counts[3]++]);
    for (int kind = 0; kind < 4; kind++) CHECK(counts[kind] == length);
    CHECK(st.stqh_last == &STAILQ_NEXT(&items[length - 1], st));
    TAILQ_FOREACH_REVERSE(item, &t, queue, t) CHECK(item == &items[--length]);
}

int main(void) {
    for (int index = 2; index >= 0; index -= 2) {
        SLIST_INSERT_HEAD(&s, &items[index], s);
        STAILQ_INSERT_HEAD(&st, &items[index], st);
        LIST_INSERT_HEAD(&l, &items[index], l);
        TAILQ_INSERT_HEAD(&t, &items[index], t);
    }
    SLIST_INSERT_AFTER(&items[0], &items[1], s);
    STAILQ_INSERT_AFTER(&st, &items[0], &items[1], st);
    LIST_INSERT_BEFORE(&items[2], &items[1], l);
    TAILQ_INSERT_BEFORE(&items[2], &items[1], t);
    SLIST_INSERT_AFTER(&items[2], &items[3], s);
    STAILQ_INSERT_TAIL(&st, &items[3], st);
    LIST_INSERT_AFTER(&items[2], &items[3], l);
    TAILQ_INSERT_TAIL(&t, &items[3], t);
    check_length(4);
    for (int index = 2; index < 4; index++) {
        SLIST_REMOVE(&s, &items[index], item, s);
        STAILQ_REMOVE(&st, &items[index], item, st);
        LIST_REMOVE(&items[index], l);
        TAILQ_REMOVE(&t, &items[index], t);
    }
    check_length(2);
}
