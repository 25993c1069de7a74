// Runs each kind of instruction often enough for the fast path to take it, on values at the edges of what it handles.
// Every result goes into a digest that stays in a register, so a difference cannot go unseen.
#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t seed = 1;
static uint64_t next(void) { return seed = seed * 6364136223846793005u + 1442695040888963407u; }

static int64_t edge(void) {
    static const int64_t edges[] = {0, 1, -1, 2, 31, 63, 127, 128, 255, INT32_MAX, INT32_MIN, INT64_MAX, INT64_MIN};
    return next() >> 62 ? edges[(next() >> 40) % 13] : (int64_t)next();
}

#define ARITHMETIC(type) \
    do { \
        type a = edge(), b = edge(); \
        int count = (next() >> 40) % (8 * sizeof(type)); \
        NOTE(a + b); NOTE(a - b); NOTE(a * b); NOTE(a & b); NOTE(a | b); NOTE(a ^ b); NOTE(a << count); NOTE(a >> count); \
        NOTE(a < b); NOTE(a <= b); NOTE(a == b); NOTE(a != b); NOTE((int8_t)a); NOTE((uint16_t)b); \
        if (b != 0 && b != (type)-1) { NOTE(a / b); NOTE(a % b); } \
        NOTE((double)a / 3 < (float)b); \
    } while (0)
#define NOTE(value) (digest = digest * 31 + (uint64_t)(value))

struct cell { struct cell *next; unsigned low : 3, high : 18; char text[40]; };

static int sum(int count, ...) {
    va_list rest;
    va_start(rest, count);
    int total = 0;
    while (count--)
        total += va_arg(rest, int);
    va_end(rest);
    return total;
}

static int depth(struct cell *cell) {
    int local[2] = {1, 0};
    local[1] = cell ? depth(cell->next) : 0;
    return local[0] + local[1];
}

static int twice(int value) { return 2 * value; }
static int negated(int value) { return -value; }

int main(void) {
    enum { SIZE = 2000 };
    uint64_t digest = 0;
    unsigned char *zeroed = calloc(SIZE, 1), *raw = malloc(SIZE);
    struct cell *cells = NULL;
    int (*functions[])(int) = {twice, negated};
    for (int lap = 0; lap < 500; lap++) {
        ARITHMETIC(int32_t); ARITHMETIC(uint32_t); ARITHMETIC(int64_t); ARITHMETIC(uint64_t);

        unsigned char *block = lap % 2 ? zeroed : raw, *at = block + (next() >> 40) % (SIZE - 300);
        *at = lap;
        *(uint16_t *)(at + 1) = edge();
        *(uint32_t *)(at + 61) = edge();
        *(uint64_t *)(at + 250) = edge();
        NOTE(at[2]); NOTE(at[7]); NOTE(*(uint16_t *)at); NOTE(*(uint32_t *)(at + 60)); NOTE(*(uint64_t *)(at + 250));
        if (lap % 16 == 0)
            memset(at, lap, (next() >> 40) % 300);
        if (lap % 16 == 8)
            memmove(zeroed + 100, zeroed + lap, 290);
        uint64_t word = 0;
        memcpy(&word, zeroed + lap, lap % 9), NOTE(word), NOTE(memmove(zeroed + 2, zeroed + lap, lap % 9) == zeroed + 2);
        memmove(&at, &at, sizeof at), NOTE(errno);
        struct pair { int32_t low; int16_t middle, high; unsigned char *at; } one = {lap, 1, edge(), at}, two = one;
        two.middle = -lap, one = two, two = (struct pair){1, 2, 3, NULL};
        memmove(zeroed + lap, &one, 7), memmove(&two, zeroed + 2 * lap, 8), memmove(zeroed + 3, zeroed, lap % 200);
        NOTE(one.middle); NOTE(one.at == at); NOTE(two.low); NOTE(two.high); NOTE(zeroed[lap % 200]);
        if (lap == 300)
            zeroed = realloc(zeroed, 2 * SIZE), block = at = zeroed;

        unsigned char *end = block + SIZE;
        NOTE(at < end); NOTE(end <= at); NOTE(end - at); NOTE(at - end); NOTE(at == raw); NOTE(end != NULL);

        struct cell *cell = malloc(sizeof *cell);
        cell->next = cells, cells = cell;
        memset(cell->text, 'a', sizeof cell->text);
        for (int index = 0; index < lap % 40; index++)
            cell->text[index] = index + 1;
        cell->text[lap % 40] = 0;
        cell->low = lap, cell->high = edge();
        NOTE(cell->low); NOTE(cell->high); NOTE(strlen(cell->text)); NOTE(cell == cell->next);
        const char *other = cell->next ? cell->next->text : "\1\2";
        NOTE(strcmp(cell->text, other) < 0); NOTE(strcmp(other, cell->text) > 0); NOTE(strcmp(other, other));
        NOTE(memcmp(zeroed + lap, zeroed + 2 * lap, lap % 9) < 0); NOTE(memcmp(raw + lap, zeroed, 2) == 0);
        char *extra = calloc(lap % 3, 2);
        NOTE(lap % 3 && extra[1]); errno = lap;
        free(extra); free(NULL);
        NOTE(depth(cells)); NOTE(sum(2, lap, 3)); NOTE(functions[lap % 2](lap));
        while (lap % 8 == 7 && (cell = cells))
            cells = cell->next, free(cell);
    }
    return digest == 0;
}
