/* Patterns are not matched. Any result is covered, and a bug that depends on one is not confirmed. */
#include <stdlib.h>
#include <string.h>
#include <weald/model.h>

/* As glibc lays them out. */
struct expression { void *compiled; size_t sizes[3]; void *tables[2]; size_t groups; int flags; };
struct match { int start, end; };

enum { OMITS_MATCHES = 8, NO_MATCH = 1, LAST_ERROR = 16, NO_MEMORY = 12 };

int __own_fnmatch(const char *pattern, const char *name, int flags) {
  return __weald_string(pattern), __weald_string(name), __weald_unknown_int(-1, 1);
}

int __own_regcomp(struct expression *expression, const char *pattern, int flags) {
  size_t length = strlen(pattern);
  *expression = (struct expression){.flags = flags};
  if (__weald_unknown_int(0, 1)) return __weald_unknown_int(2, LAST_ERROR);
  expression->groups = __weald_unknown(0, length / 2);
  return (expression->compiled = malloc(1)) ? 0 : NO_MEMORY;
}

int __own_regexec(const struct expression *expression, const char *text, size_t count, struct match *matches, int flags) {
  enum { HAS_BOUNDS = 4 };
  if (flags & HAS_BOUNDS) __weald_unsupported("REG_STARTEND");
  int length = strlen(text);
  __weald_readable(expression->compiled, 1);
  if (__weald_unknown_int(0, 1)) return NO_MATCH;
  for (size_t index = 0; index < count && !(expression->flags & OMITS_MATCHES); index++) {
    int start = __weald_unknown_int(index ? -1 : 0, length);
    matches[index] = (struct match){start, start < 0 ? -1 : __weald_unknown_int(start, length)};
  }
  return 0;
}

size_t __own_regerror(int code, const struct expression *expression, char *buffer, size_t size) {
  const char *message = __weald_string_like(NULL, 1, 64);
  size_t length = strlen(message), kept = length < size ? length : size - 1;
  if (size) memcpy(buffer, message, kept), buffer[kept] = 0;
  return length + 1;
}

void __own_regfree(struct expression *expression) { free(expression->compiled), expression->compiled = NULL; }

char *__own_strptime(const char *text, const char *format, int *date) {
  static const int LEAST[] = {0, 0, 0, 1, 0, -1900, 0, -7}, MOST[] = {61, 59, 23, 31, 11, __INT_MAX__, 6, 377};
  size_t length = strlen(text);
  __weald_string(format);
  /* A member is either parsed or left as it is. */
  for (int member = 0; member < 8; member++) date[member] = __weald_either(date[member], LEAST[member], MOST[member]);
  return __weald_unknown_int(0, 1) ? NULL : (char *)text + __weald_unknown(0, length);
}
