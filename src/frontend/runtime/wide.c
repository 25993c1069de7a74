/* Wide strings. */
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>
#include <weald/model.h>

#define NO_LIMIT ((size_t)-1)

/* A count whose size overflows is too large for any object. */
static size_t bytes_of(size_t count) { return count > NO_LIMIT / sizeof(wchar_t) ? NO_LIMIT : count * sizeof(wchar_t); }

/* C promises only the sign. */
static int order_of(wchar_t left, wchar_t right) {
  return left == right ? 0 : left < right ? __weald_latitude_int(-1, -__INT_MAX__ - 1, -1) : __weald_latitude_int(1, 1, __INT_MAX__);
}

wchar_t *__own_wmemmove(wchar_t *to, const wchar_t *from, size_t count) { return memmove(to, from, bytes_of(count)); }
wchar_t *__own_wmemcpy(wchar_t *to, const wchar_t *from, size_t count) { return memmove(to, from, bytes_of(count)); }
wchar_t *__own_wmempcpy(wchar_t *to, const wchar_t *from, size_t count) { return __own_wmemcpy(to, from, count) + count; }

wchar_t *__own_wmemset(wchar_t *to, wchar_t unit, size_t count) {
  if (!unit) return memset(to, 0, bytes_of(count));
  for (size_t index = 0; index < count; index++) to[index] = unit;
  return to;
}

wchar_t *__own_wmemchr(const wchar_t *units, wchar_t wanted, size_t count) {
  for (size_t index = 0; index < count; index++)
    if (units[index] == wanted) return (wchar_t *)units + index;
  return NULL;
}

int __own_wmemcmp(const wchar_t *left, const wchar_t *right, size_t count) {
  __weald_readable(left, bytes_of(count)), __weald_readable(right, bytes_of(count));
  for (size_t index = 0; index < count; index++)
    if (left[index] != right[index]) return order_of(left[index], right[index]);
  return 0;
}

size_t __own_wcsnlen(const wchar_t *text, size_t limit) {
  size_t length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

size_t __own_wcslen(const wchar_t *text) { return __own_wcsnlen(text, NO_LIMIT); }

static wchar_t *copy(wchar_t *to, const wchar_t *from, size_t limit) {
  wchar_t *end = __own_wmempcpy(to, from, __own_wcsnlen(from, limit));
  return *end = 0, end;
}

wchar_t *__own_wcpcpy(wchar_t *to, const wchar_t *from) { return copy(to, from, NO_LIMIT); }
wchar_t *__own_wcscpy(wchar_t *to, const wchar_t *from) { return copy(to, from, NO_LIMIT), to; }
wchar_t *__own_wcscat(wchar_t *to, const wchar_t *from) { return copy(to + __own_wcslen(to), from, NO_LIMIT), to; }
wchar_t *__own_wcsncat(wchar_t *to, const wchar_t *from, size_t count) { return copy(to + __own_wcslen(to), from, count), to; }

wchar_t *__own_wcsncpy(wchar_t *to, const wchar_t *from, size_t count) {
  size_t length = __own_wcsnlen(from, count);
  return __own_wmemset(__own_wmempcpy(to, from, length), 0, count - length), to;
}

wchar_t *__own_wcpncpy(wchar_t *to, const wchar_t *from, size_t count) { return __own_wcsncpy(to, from, count) + __own_wcsnlen(from, count); }

wchar_t *__own_wcsdup(const wchar_t *text) {
  wchar_t *block = malloc(bytes_of(__own_wcslen(text) + 1));
  return block ? __own_wcscpy(block, text) : NULL;
}

size_t __own_wcsxfrm(wchar_t *to, const wchar_t *from, size_t count) {
  size_t length = __own_wcslen(from);
  return __own_wmemcpy(to, from, length < count ? length + 1 : count), length;
}

static int compare(const wchar_t *left, const wchar_t *right, size_t count, int ignores_case) {
  for (; count; count--, left++, right++) {
    wchar_t one = ignores_case ? towlower(*left) : *left, other = ignores_case ? towlower(*right) : *right;
    if (one != other || !one) return order_of(one, other);
  }
  return 0;
}

int __own_wcscmp(const wchar_t *left, const wchar_t *right) { return compare(left, right, NO_LIMIT, 0); }
int __own_wcscoll(const wchar_t *left, const wchar_t *right) { return compare(left, right, NO_LIMIT, 0); }
int __own_wcsncmp(const wchar_t *left, const wchar_t *right, size_t count) { return compare(left, right, count, 0); }
int __own_wcscasecmp(const wchar_t *left, const wchar_t *right) { return compare(left, right, NO_LIMIT, 1); }
int __own_wcsncasecmp(const wchar_t *left, const wchar_t *right, size_t count) { return compare(left, right, count, 1); }

wchar_t *__own_wcschr(const wchar_t *text, wchar_t wanted) {
  for (; *text != wanted; text++)
    if (!*text) return NULL;
  return (wchar_t *)text;
}

wchar_t *__own_wcsrchr(const wchar_t *text, wchar_t wanted) {
  for (size_t count = __own_wcslen(text) + 1; count--;)
    if (text[count] == wanted) return (wchar_t *)text + count;
  return NULL;
}

static size_t span(const wchar_t *text, const wchar_t *set, int is_inside) {
  size_t length = 0;
  __own_wcslen(set);
  while (text[length] && (__own_wcschr(set, text[length]) != NULL) == is_inside) length++;
  return length;
}

size_t __own_wcsspn(const wchar_t *text, const wchar_t *set) { return span(text, set, 1); }
size_t __own_wcscspn(const wchar_t *text, const wchar_t *set) { return span(text, set, 0); }
wchar_t *__own_wcspbrk(const wchar_t *text, const wchar_t *set) { return text += span(text, set, 0), *text ? (wchar_t *)text : NULL; }

wchar_t *__own_wcsstr(const wchar_t *text, const wchar_t *wanted) {
  for (size_t length = __own_wcslen(wanted); compare(text, wanted, length, 0); text++)
    if (!*text) return NULL;
  return (wchar_t *)text;
}

wchar_t *__own_wcstok(wchar_t *text, const wchar_t *separators, wchar_t **rest) {
  if (!text && !(text = *rest)) return NULL;
  text += span(text, separators, 1);
  if (!*text) return *rest = NULL;
  wchar_t *end = text + span(text, separators, 0);
  *rest = *end ? (*end = 0, end + 1) : NULL;
  return text;
}

static const char *const CLASSES[] = {"alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", "upper", "xdigit"};

wctype_t __own_wctype(const char *name) {
  for (int index = 0; index < 12; index++)
    if (!strcmp(name, CLASSES[index])) return index + 1;
  return 0;
}

int __own_iswctype(wint_t unit, wctype_t class) {
  static int (*const TESTS[])(wint_t) = {iswalnum, iswalpha, iswblank, iswcntrl, iswdigit, iswgraph,
                                         iswlower, iswprint, iswpunct, iswspace, iswupper, iswxdigit};
  return class ? TESTS[class - 1](unit) : 0;
}

static const int TO_LOWER, TO_UPPER;

wctrans_t __own_wctrans(const char *name) { return !strcmp(name, "tolower") ? &TO_LOWER : !strcmp(name, "toupper") ? &TO_UPPER : NULL; }
wint_t __own_towctrans(wint_t unit, wctrans_t how) { return !how ? unit : how == &TO_LOWER ? towlower(unit) : towupper(unit); }
int __own_wcwidth(wchar_t unit) { return !unit ? 0 : iswprint(unit) ? 1 : -1; }

int __own_wcswidth(const wchar_t *text, size_t limit) {
  int width = 0;
  for (size_t index = 0; index < limit && text[index]; index++, width++)
    if (__own_wcwidth(text[index]) < 0) return -1;
  return width;
}

wchar_t *__own_wcschrnul(const wchar_t *text, wchar_t wanted) { return __own_wcschr(text, wanted) ?: (wchar_t *)text + __own_wcslen(text); }
