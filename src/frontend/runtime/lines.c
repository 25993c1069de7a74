/* Lines of any length. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <weald/model.h>

/* Zero if there is no line. Otherwise `__weald_take_line` must follow, which also stores a terminator. */
size_t __weald_line_length(FILE *, int delimiter);
void __weald_take_line(FILE *, int delimiter, char *, size_t length);

#define FIRST_CAPACITY 120
#define GREATEST_CAPACITY __INT_MAX__

ssize_t __own_getdelim(char **line, size_t *capacity, int delimiter, FILE *file) {
  if (!line || !capacity) return FAIL(EINVAL, -1);
  size_t room = *line ? *capacity : 0, length = __weald_line_length(file, delimiter);
  /* glibc makes a buffer even if there is no line. */
  if (room <= length && (length || __weald_latitude_int(1, 0, 1))) {
    size_t in_glibc = length + 1;
    if (!__weald_approximates()) {
      size_t doubled = room ? 2 * room : FIRST_CAPACITY;
      if (in_glibc < doubled && doubled <= GREATEST_CAPACITY) in_glibc = doubled;
    }
    size_t size = __weald_latitude(in_glibc, length + 1, GREATEST_CAPACITY);
    char *larger = room ? realloc(*line, size) : malloc(size);
    if (!larger) return -1;
    *line = larger, *capacity = size;
  }
  if (!length) return -1;
  __weald_take_line(file, delimiter, *line, length);
  return length;
}

ssize_t __own___getdelim(char **line, size_t *capacity, int end, FILE *file) { return __own_getdelim(line, capacity, end, file); }
ssize_t __own_getline(char **line, size_t *capacity, FILE *file) { return __own_getdelim(line, capacity, '\n', file); }

char *__own_gets(char *buffer) {
  size_t length = __weald_line_length(stdin, '\n');
  if (!length) return NULL;
  __weald_will_write(buffer, length);
  char line[length + 1];
  __weald_take_line(stdin, '\n', line, length);
  if (line[length - 1] == '\n') length--;
  __builtin_memcpy(buffer, line, length);
  buffer[length] = 0;
  return buffer;
}
