/* The functions of strings that are made of others. */
#include <string.h>
#include <weald/model.h>

char *__own_strtok_r(char *text, const char *separators, char **rest) {
  if (!text) text = *rest;
  text += strspn(text, separators);
  if (!*text) return *rest = text, NULL;
  char *end = text + strcspn(text, separators);
  if (*end) *end++ = 0;
  return *rest = end, text;
}

char *__own___strtok_r(char *text, const char *separators, char **rest) { return __own_strtok_r(text, separators, rest); }

char *__own_strtok(char *text, const char *separators) {
  static char *rest;
  return __own_strtok_r(text, separators, &rest);
}

char *__own_strsep(char **rest, const char *separators) {
  char *text = *rest;
  if (!text) return NULL;
  char *end = text + strcspn(text, separators);
  *rest = *end ? (*end = 0, end + 1) : NULL;
  return text;
}

char *__own_strchrnul(const char *text, int wanted) { return strchr(text, wanted) ?: (char *)text + strlen(text); }
char *__own_stpncpy(char *to, const char *from, size_t size) { return strncpy(to, from, size) + strnlen(from, size); }

size_t __own_strlcpy(char *to, const char *from, size_t size) {
  size_t length = strlen(from);
  if (size) {
    size_t kept = length < size ? length : size - 1;
    memcpy(to, from, kept);
    to[kept] = 0;
  }
  return length;
}

size_t __own_strlcat(char *to, const char *from, size_t size) {
  size_t used = strnlen(to, size);
  return used + __own_strlcpy(to + used, from, size - used);
}

size_t __own_strxfrm(char *to, const char *from, size_t size) {
  size_t length = strlen(from);
  memcpy(to, from, length < size ? length + 1 : size);
  return length;
}

int __own_strverscmp(const char *left, const char *right) {
  return strcmp(left, right) ? __weald_unknown_int(-__INT_MAX__ - 1, __INT_MAX__) : 0;
}

void *__own_rawmemchr(const void *bytes, int wanted) {
  const char *at = bytes;
  while (*at != (char)wanted) at++;
  return (char *)at;
}

void *__own_memrchr(const char *bytes, int wanted, size_t count) {
  while (count--)
    if (bytes[count] == (char)wanted) return (char *)bytes + count;
  return NULL;
}

void *__own_memccpy(char *to, const char *from, int last, size_t count) {
  const char *found = memchr(from, last, count);
  memcpy(to, from, found ? found - from + 1 : count);
  return found ? to + (found - from + 1) : NULL;
}

void *__own_memmem(const char *bytes, size_t size, const void *wanted, size_t length) {
  if (length > size) return NULL;
  if (length) __weald_readable(bytes, size);
  for (size_t at = 0; at <= size - length; at++)
    if (!memcmp(bytes + at, wanted, length)) return (char *)bytes + at;
  return NULL;
}

void __own_swab(const char *from, char *to, ssize_t count) {
  for (ssize_t at = 1; at < count; at += 2) {
    char first = from[at - 1];
    to[at - 1] = from[at], to[at] = first;
  }
}

/* The version of GNU. */
char *__own_basename(const char *path) {
  char *slash = strrchr(path, '/');
  return slash ? slash + 1 : (char *)path;
}

/* The length without the slashes at the end. One is left if there is nothing else. */
static size_t without_slashes(const char *path, size_t length) {
  while (length > 1 && path[length - 1] == '/') length--;
  return length;
}

/* The version of POSIX. */
char *__own___xpg_basename(char *path) {
  if (!path || !*path) return ".";
  size_t whole = strlen(path), end = without_slashes(path, whole), start = end;
  if (path[end - 1] == '/') return path + whole - 1;
  if (end < whole) path[end] = 0;
  while (start && path[start - 1] != '/') start--;
  return path + start;
}

char *__own_dirname(char *path) {
  size_t end = path ? without_slashes(path, strlen(path)) : 0;
  while (end && path[end - 1] != '/') end--;
  if (!end) return ".";
  end = without_slashes(path, end);
  /* POSIX lets exactly two slashes at the start mean something else than one. */
  path[end + (end == 1 && path[0] == '/' && path[1] == '/' && path[2] != '/')] = 0;
  return path;
}
