/* `hsearch` and its kin. A table is a list, since no caller can see where an entry lies. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <weald/model.h>

struct item { char *key; void *data; };

/* `first_key` stands for the hash: glibc looks at an entry's key only where that agrees. */
struct slot { struct item item; struct slot *next; char *first_key; };
struct slots { struct slot *first; };

/* `struct hsearch_data`. */
struct table { struct slots *slots; unsigned promised, used; };

static struct table only_table;

int __own_hcreate_r(size_t count, struct table *table) {
  if (!table) return FAIL(EINVAL, 0);
  if (table->slots) return 0;
  if (count > __INT_MAX__) __weald_unsupported("a hash table of more than INT_MAX entries");
  *table = (struct table){calloc(1, sizeof *table->slots), count, 0};
  return table->slots != NULL;
}

void __own_hdestroy_r(struct table *table) {
  if (!table) return __weald_set_errno(EINVAL);
  for (struct slot *slot; table->slots && (slot = table->slots->first); __weald_release(slot)) {
    table->slots->first = slot->next;
    if (slot->first_key) __weald_release(slot->first_key);
  }
  free(table->slots), table->slots = NULL;
}

static int has_key(const struct slot *slot, const char *key) {
  if (__weald_approximates()) return !strcmp(slot->item.key, key) && __weald_unknown_int(0, 1);
  if (!strcmp(slot->first_key, key)) return !strcmp(slot->item.key, key);
  if (!__weald_size(slot->item.key) || strcmp(slot->first_key, slot->item.key))
    __weald_unsupported("a key of `hsearch` that has been changed or freed");
  return 0;
}

static int is_odd_prime(unsigned number) {
  for (unsigned divisor = 2; divisor * divisor <= number; divisor++)
    if (number % divisor == 0) return 0;
  return number > 2;
}

/* glibc rounds the size up to a prime, and POSIX lets it be any larger. */
static int is_full(const struct table *table) {
  if (__weald_approximates()) return __weald_unknown_int(0, 1);
  return table->used >= table->promised && __weald_latitude_int(is_odd_prime(table->used), 0, 1);
}

int __own_hsearch_r(struct item item, int enters, struct item **result, struct table *table) {
  if (!table->slots) __weald_unsupported("`hsearch` with no table");
  __weald_string(item.key);
  for (struct slot *slot = table->slots->first; slot; slot = slot->next)
    if (has_key(slot, item.key)) return *result = &slot->item, 1;
  if (!enters || is_full(table)) return *result = NULL, FAIL(enters ? ENOMEM : ESRCH, 0);
  struct slot *slot = __weald_create(sizeof *slot);
  slot->item = item, slot->next = table->slots->first;
  if (!__weald_approximates()) slot->first_key = strcpy(__weald_create(strlen(item.key) + 1), item.key), table->used++;
  table->slots->first = slot;
  return *result = &slot->item, 1;
}

int __own_hcreate(size_t count) { return __own_hcreate_r(count, &only_table); }
void __own_hdestroy(void) { __own_hdestroy_r(&only_table); }

struct item *__own_hsearch(struct item item, int enters) {
  struct item *found;
  return __own_hsearch_r(item, enters, &found, &only_table), found;
}
