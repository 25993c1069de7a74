/* Runs many generated programs in one process, under AddressSanitizer and a leak check.
 *
 * Each line of input is "PROGRAM VARIANT FAILURES COUNT VALUE...". It asks for one run on these values and then zeros
 * or, if COUNT is -1, for random runs until one ends in a way that the bit mask FAILURES holds. The answer is a line
 * with that run's ending, the number of runs before it, and the values it read. */
#include <sanitizer/asan_interface.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define UNCHECKED __attribute__((no_sanitize_address))

/* In the order of `Ending` in native.rs. */
enum ending { CLEAN, BAD_ACCESS, BAD_FREE, LEAK, ERROR_CALL, UNFINISHED };
enum { RANDOM_RUNS = 300, FUEL = 20000, MAX_BLOCKS = 2000, MAX_VALUES = 4000, MAX_RANDOM_VALUES = 150 };
enum { MAX_BYTES = 1 << 20 };

extern int (*const programs[])(void);

static jmp_buf escape;
static void *blocks[MAX_BLOCKS];
static int block_count, values[MAX_VALUES], value_count, values_read, fuel, zero_percent, variant;
static unsigned long long seed;

UNCHECKED static void burn_fuel(void) {
  if (--fuel < 0) longjmp(escape, UNFINISHED);
}

/* GCC calls these before each access. The sanitizer's own would print a report and end the process. */
UNCHECKED void __asan_loadN(void *address, long size) {
  burn_fuel();
  if ((unsigned long)address + 4096 < 8192 || __asan_region_is_poisoned(address, size)) longjmp(escape, BAD_ACCESS);
}
UNCHECKED void __asan_storeN(void *address, long size) { __asan_loadN(address, size); }
#define CHECKS(size) \
  UNCHECKED void __asan_load##size(void *address) { __asan_loadN(address, size); } \
  UNCHECKED void __asan_store##size(void *address) { __asan_loadN(address, size); }
CHECKS(1) CHECKS(2) CHECKS(4) CHECKS(8) CHECKS(16)

UNCHECKED static void on_signal(int number) { longjmp(escape, number == SIGSEGV ? BAD_ACCESS : UNFINISHED); }

UNCHECKED static void *tracked(void *block, size_t size) {
  /* The sanitizer gives one byte for none. */
  if (block && !size) __asan_poison_memory_region(block, 1);
  blocks[block_count++] = block;
  if (block_count == MAX_BLOCKS) longjmp(escape, UNFINISHED);
  return block;
}

/* The sanitizer ends the process at an enormous block. */
UNCHECKED static size_t modest(size_t size) {
  if (size > MAX_BYTES) longjmp(escape, UNFINISHED);
  return size;
}

UNCHECKED static void *untracked(void *block) {
  if (!block) return NULL;
  int index = block_count - 1;
  while (index >= 0 && blocks[index] != block) index--;
  if (index < 0) longjmp(escape, BAD_FREE);
  blocks[index] = blocks[--block_count];
  return block;
}

UNCHECKED static unsigned random_below(unsigned bound) {
  seed = seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return (seed >> 33) % bound;
}

UNCHECKED static int __VERIFIER_nondet_int(void) {
  static const int others[] = {1, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, -1, -2, 100};
  burn_fuel();
  if (values_read == value_count && zero_percent && value_count < MAX_RANDOM_VALUES)
    values[value_count++] = random_below(100) < zero_percent ? 0 : others[random_below(sizeof others / sizeof *others)];
  return values_read < value_count ? values[values_read++] : 0;
}

UNCHECKED static void reach_error(void) { longjmp(escape, ERROR_CALL); }

UNCHECKED static enum ending run(int program) {
  fuel = FUEL, values_read = 0;
  enum ending ending = setjmp(escape);
  if (ending == CLEAN) {
    programs[program]();
    /* The programs clear their globals, so a block that is left has been lost. */
    ending = block_count ? LEAK : CLEAN;
  }
  while (block_count) free(blocks[--block_count]);
  return ending;
}

UNCHECKED int main(void) {
  struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_NODEFER};
  sigaction(SIGSEGV, &action, NULL);
  sigaction(SIGFPE, &action, NULL);
  for (int program, failures, count; scanf("%d %d %d %d", &program, &variant, &failures, &count) == 4;) {
    enum ending ending = CLEAN;
    int round = 0;
    for (value_count = zero_percent = seed = 0; value_count < count; value_count++) scanf("%d", &values[value_count]);
    if (count >= 0) ending = run(program);
    for (int unfinished = 0; count < 0 && round < RANDOM_RUNS && unfinished < 10; round++) {
      value_count = 0, zero_percent = 12 + round % 5 * 11;
      ending = run(program);
      unfinished += ending == UNFINISHED;
      if (failures >> ending & 1) break;
    }
    printf("%d %d ", ending, round);
    for (int index = 0; index < values_read; index++) printf("%d ", values[index]);
    printf("\n");
  }
}

UNCHECKED static void *own_malloc(size_t size) { return tracked(malloc(modest(size)), size); }
UNCHECKED static void *own_calloc(size_t count, size_t size) { return tracked(calloc(modest(count), size), count); }
UNCHECKED static void *own_realloc(void *block, size_t size) {
  modest(size);
  return tracked(realloc(untracked(block), size), size);
}

#define malloc own_malloc
#define calloc own_calloc
#define realloc own_realloc
#define free(block) free(untracked(block))

/* The sanitizer's own string functions would end the process too. These are checked as the programs are. */
#define memchr own_memchr
#define memcmp own_memcmp
#define memcpy own_memmove
#define memmove own_memmove
#define memset own_memset
#define strcat own_strcat
#define strchr own_strchr
#define strcmp own_strcmp
#define strcpy own_strcpy
#define strdup own_strdup
#define strlen own_strlen
#define strncpy own_strncpy
#define strrchr own_strrchr
typedef unsigned char byte;

static size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

static void *memmove(void *to, const void *from, size_t size) {
  if (to < from) for (size_t i = 0; i < size; i++) ((byte *)to)[i] = ((byte *)from)[i];
  else while (size--) ((byte *)to)[size] = ((byte *)from)[size];
  return to;
}

static void *memset(void *to, int value, size_t size) {
  for (size_t i = 0; i < size; i++) ((byte *)to)[i] = value;
  return to;
}

static void *memchr(const void *block, int value, size_t size) {
  for (byte *at = (byte *)block; size--; at++) if (*at == (byte)value) return at;
  return NULL;
}

static int memcmp(const void *one, const void *other, size_t size) {
  int order = 0;
  while (size--) order = ((byte *)one)[size] - ((byte *)other)[size] ?: order;
  return order;
}

static int strcmp(const char *one, const char *other) {
  while (*one && *one == *other) one++, other++;
  return (byte)*one - (byte)*other;
}

static char *strchr(const char *text, int letter) {
  while (*text && *text != (char)letter) text++;
  return *text == (char)letter ? (char *)text : NULL;
}

static char *strrchr(const char *text, int letter) {
  for (size_t i = strlen(text) + 1; i--;) if (text[i] == (char)letter) return (char *)text + i;
  return NULL;
}

static char *strncpy(char *to, const char *from, size_t size) {
  for (size_t i = 0; i < size; i++) from += (to[i] = *from) != 0;
  return to;
}

static char *strcpy(char *to, const char *from) { return memcpy(to, from, strlen(from) + 1); }
static char *strcat(char *to, const char *from) { return strcpy(to + strlen(to), from), to; }
static char *strdup(const char *text) { return strcpy(malloc(strlen(text) + 1), text); }

/* A loop without an access must end too. */
#define while(condition) while (burn_fuel(), condition)
#define for(...) for (__VA_ARGS__) if (burn_fuel(), 0) {} else
