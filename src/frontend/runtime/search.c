/* Sorting and searching. */
#include <weald/model.h>

#define copy __builtin_memcpy

struct order {
  size_t size;
  int (*compare)();
  int has_context;
  void *context;
};

static int compare(const struct order *order, const char *left, const char *right) {
  return order->has_context ? order->compare(left, right, order->context) : order->compare(left, right);
}

/* It compares the same pairs as glibc does, in the same order. */
static void merge_sort(const struct order *order, char *first, size_t count, char *spare) {
  if (count < 2) return;
  size_t size = order->size;
  char *left = first, *middle = first + count / 2 * size, *right = middle, *end = first + count * size, *to = spare;
  merge_sort(order, left, count / 2, spare);
  merge_sort(order, right, count - count / 2, spare);
  for (; left < middle && right < end; to += size) {
    if (compare(order, left, right) <= 0) copy(to, left, size), left += size;
    else copy(to, right, size), right += size;
  }
  copy(to, left, middle - left);
  copy(first, spare, right - first);
}

/* Covers every algorithm. */
static void shuffle(const struct order *order, char *first, size_t count) {
  size_t size = order->size;
  while (__weald_unknown_int(0, 1)) {
    char held[size], *one = first + __weald_unknown(0, count - 1) * size, *other = first + __weald_unknown(0, count - 1) * size;
    compare(order, one, other);
    copy(held, one, size), copy(one, other, size), copy(other, held, size);
  }
}

static void sort(const struct order *order, void *first, size_t count) {
  if (count < 2 || !order->size) return;
  __weald_writable(first, count > (size_t)-1 / order->size ? -1 : count * order->size);
  if (__weald_approximates()) return shuffle(order, first, count);
  char spare[count * order->size];
  __weald_assume(STABLE_SORT);
  merge_sort(order, first, count, spare);
}

void __own_qsort(void *first, size_t count, size_t size, int (*compare)()) { sort(&(struct order){size, compare}, first, count); }

void __own_qsort_r(void *first, size_t count, size_t size, int (*compare)(), void *context) {
  sort(&(struct order){size, compare, 1, context}, first, count);
}

void *__own_bsearch(const void *key, char *first, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  __weald_assume(SEARCH_ORDER);
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = low + (high - low) / 2;
    int order = compare(key, first + middle * size);
    if (order == 0) return first + middle * size;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return NULL;
}

void *__own_lfind(const void *key, char *first, size_t *count, size_t size, int (*differ)(const void *, const void *)) {
  for (size_t index = 0; index < *count; index++)
    if (!differ(key, first + index * size)) return first + index * size;
  return NULL;
}

void *__own_lsearch(const void *key, char *first, size_t *count, size_t size, int (*differ)(const void *, const void *)) {
  return __own_lfind(key, first, count, size, differ) ?: copy(first + (*count)++ * size, key, size);
}

/* How the members of the queues of `insque` start. Each has a type of the program's, so these are not given one. */
#define NEXT_OF(member) (*(void **)(char *)(member))
#define PREVIOUS_OF(member) (*(void **)((char *)(member) + sizeof(void *)))

void __own_insque(void *member, void *previous) {
  void *next = previous ? NEXT_OF(previous) : NULL;
  if (previous) NEXT_OF(previous) = member;
  if (next) PREVIOUS_OF(next) = member;
  NEXT_OF(member) = next, PREVIOUS_OF(member) = previous;
}

void __own_remque(void *member) {
  void *next = NEXT_OF(member), *previous = PREVIOUS_OF(member);
  if (next) PREVIOUS_OF(next) = previous;
  if (previous) NEXT_OF(previous) = next;
}
