// The first input picks a part, and the second is the lane. Each part is safe for some lanes and faulty for others, and
// most faults depend on a checksum of all that was computed. No safe lane does anything that lockstep cannot follow.
#include <stdlib.h>
#include <string.h>

unsigned char __VERIFIER_nondet_uchar(void);
int __VERIFIER_nondet_int(void);

struct cell {
    struct cell *next, *prev;
    int key;
    char tag;
};

struct list {
    struct cell *first, *last;
    unsigned count;
};

static unsigned sum;

static void note(unsigned long long value) {
    sum = (sum ^ (unsigned)value ^ (unsigned)(value >> 32)) * 2654435761u + (sum >> 13);
}

static void append(struct list *list, int key) {
    struct cell *cell = calloc(1, sizeof *cell);
    cell->key = key;
    cell->prev = list->last;
    *(list->last ? &list->last->next : &list->first) = cell;
    list->last = cell;
    list->count++;
}

static void delete(struct list *list, struct cell *cell) {
    if (cell == list->last) list->last = cell->prev;
    else cell->next->prev = cell->prev;
    if (list->first == cell) list->first = cell->next;
    else cell->prev->next = cell->next;
    list->count--;
    free(cell);
}

static void lists(int n) {
    struct list list = {0};
    for (int i = 0; i < n; i++) append(&list, i);
    for (struct cell *cell = list.first, *next; cell; cell = next) {
        next = cell->next;
        if (cell->key % 3 == 0) delete(&list, cell);
    }
    note(list.count);
    while (list.first) {
        note(list.last->key - list.first->key);
        delete(&list, list.first);
    }
}

static void ramps(int n) {
    for (int step = -140; step < 300; step += 37) {
        int moved = n + step;
        note(moved < 0), note(moved <= 100), note(70 < moved), note(moved == 17), note((unsigned)moved < 50u);
        note((signed char)moved), note((unsigned char)moved < 9), note((long long)moved + 5 >= 0);
        note(step - n < 0), note((unsigned)moved + 0x7fffffc0u > 0x80000000u), note((int)(moved + 0x7fffffc0u) < 5);
        note(moved * n), note(moved >> 2), note(moved / 7), note((int)(moved * 0.75));
    }
}

static void bytes(int n) {
    union {
        unsigned long long whole;
        unsigned short parts[4];
        unsigned char bytes[8];
    } word = {0x0102030405060708};
    struct cell one = {0, 0, n, 'a'}, other;
    char text[8] = "abc";
    word.parts[n % 4] = n * 301;
    note(word.whole);
    word.bytes[n % 7] = n;
    note(word.parts[1]), note(word.whole);
    if (n & 8) word.whole += n;
    if (n & 16) memset(word.bytes + 1, n, n % 5 + 1);
    memmove(word.bytes + n % 3, word.bytes + 1, 5);
    note(word.bytes[3]), note(word.whole);
    one.next = &other;
    other = one;
    note(other.next->key + other.tag);
    text[n % 4] += n % 3;
    note(strcmp(text, "abd") < 0), note(strcmp(text, "abc") == 0), note(memcmp(text, "acc", n % 3 + 1) > 0);
}

static void sizes(int n) {
    int *numbers = malloc((n + 1) * sizeof *numbers);
    memset(numbers, 3, (n + 1) * sizeof *numbers);
    note(numbers[n]);
    memset(numbers, 1, n % 29 == 5 ? 4 * n + 5 : n);
    note(numbers[n / 4]);
    for (int i = 0; i <= n + (n % 11 == 3); i++) numbers[i] = i * i;
    note(numbers[n / 2] + numbers[n % 13 == 1 ? 100 : 0]);
    free(numbers);
}

static int *escape(int n) {
    int local = n, *volatile pointer = &local;
    return n % 5 ? (int *)&sum : pointer;
}

static int depth(int n) {
    int own = n;
    note(*escape(n % 40 == 39 ? 0 : 1));
    return n > 1 ? depth(n / 2) + *&own : 0;
}

static void lifetimes(int n) {
    char *blocks[4], *literal = "text";
    int *inner = &n;
    for (int i = 0; i < 4; i++) blocks[i] = calloc(1, 2);
    if (n % 7 == 0) free(blocks[n % 4]);
    if (n % 9 == 1) blocks[n % 4] = NULL;
    if (n % 17 == 2) blocks[0]++;
    if (n % 19 == 3) *literal = 0;
    if (n % 23 == 4) {
        int scoped = 1;
        inner = &scoped;
    }
    note(*inner + depth(n));
    for (int i = 0; i < 4; i++) free(blocks[i]);
}

int main(void) {
    static void (*const parts[])(int) = {lists, ramps, bytes, sizes, lifetimes};
    void (*part)(int) = parts[__VERIFIER_nondet_int()];
    int n = __VERIFIER_nondet_uchar();
    if (n == 77) exit(0);
    part(n);
    return sum >> 20 & 1 ? *(int *)NULL : 0;
}
