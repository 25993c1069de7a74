/* Between bytes and wide characters, in the "C" locale. Versions of glibc differ in whether it has more than ASCII. */
#include <errno.h>
#include <stdio.h>
#include <time.h>
#include <wchar.h>
#include <weald/model.h>

#define INVALID ((size_t)-1)
#define INCOMPLETE ((size_t)-2)

size_t __own___ctype_get_mb_cur_max(void) { return 1; }
int __own_mbsinit(const void *state) { return !state || !*(const int *)state; }

wint_t __own_btowc(int byte) {
  if (byte >= 0 && byte < 128) return byte;
  return byte == EOF || __weald_unknown_int(0, 1) ? WEOF : __weald_unknown_int(128, 0x10ffff);
}

int __own_wctob(wint_t unit) { return unit < 128 ? unit : unit == WEOF || __weald_unknown_int(0, 1) ? EOF : __weald_unknown_int(128, 255); }

size_t __own_mbrtowc(wchar_t *to, const char *from, size_t count, void *state) {
  if (!from) return 0;
  if (!count) return INCOMPLETE;
  wint_t unit = __own_btowc((unsigned char)*from);
  if (unit == WEOF) return FAIL(EILSEQ, INVALID);
  if (to) *to = unit;
  return unit != 0;
}

size_t __own_wcrtomb(char *to, wchar_t unit, void *state) {
  int byte = to ? __own_wctob(unit) : 0;
  if (byte == EOF) return FAIL(EILSEQ, INVALID);
  if (to) *to = byte;
  return 1;
}

size_t __own_mbrlen(const char *from, size_t count, void *state) { return __own_mbrtowc(NULL, from, count, state); }
size_t __own___mbrlen(const char *from, size_t count, void *state) { return __own_mbrtowc(NULL, from, count, state); }
size_t __own_mbrtoc32(wchar_t *to, const char *from, size_t count, void *state) { return __own_mbrtowc(to, from, count, state); }
size_t __own_c32rtomb(char *to, unsigned unit, void *state) { return __own_wcrtomb(to, unit, state); }
size_t __own_c16rtomb(char *to, unsigned short unit, void *state) { return __own_wcrtomb(to, unit, state); }

size_t __own_mbrtoc16(unsigned short *to, const char *from, size_t count, void *state) {
  wchar_t unit;
  size_t length = __own_mbrtowc(&unit, from, count, state);
  if (to && from && length <= 1) *to = unit;
  return length;
}

int __own_mbtowc(wchar_t *to, const char *from, size_t count) {
  int length = __own_mbrtowc(to, from, from && !*from ? 1 : count, NULL);
  return length < 0 ? -1 : length;
}

int __own_mblen(const char *from, size_t count) { return __own_mbtowc(NULL, from, count); }
int __own_wctomb(char *to, wchar_t unit) { return to ? __own_wcrtomb(to, unit, NULL) : 0; }

size_t __own_mbsrtowcs(wchar_t *to, const char **from, size_t count, void *state) {
  const char *start = *from;
  size_t index = 0, length = 1;
  while ((!to || index < count) && (length = __own_mbrtowc(to ? to + index : NULL, start + index, 1, state)) == 1) index++;
  if (to) *from = length ? start + index : NULL;
  return length == INVALID ? INVALID : index;
}

size_t __own_wcsrtombs(char *to, const wchar_t **from, size_t count, void *state) {
  const wchar_t *start = *from;
  for (size_t index = 0;; index++) {
    char unseen;
    if (to) *from = start + index;
    if (to && index == count) return index;
    if (__own_wcrtomb(to ? to + index : &unseen, start[index], state) == INVALID) return INVALID;
    if (start[index]) continue;
    if (to) *from = NULL;
    return index;
  }
}

size_t __own_mbstowcs(wchar_t *to, const char *from, size_t count) { return __own_mbsrtowcs(to, &from, count, NULL); }
size_t __own_wcstombs(char *to, const wchar_t *from, size_t count) { return __own_wcsrtombs(to, &from, count, NULL); }

size_t __own_wcsftime(wchar_t *to, size_t count, const wchar_t *format, const struct tm *date) {
  char narrow[wcslen(format) + 1], text[count + 1];
  if (__own_wcstombs(narrow, format, sizeof narrow) == INVALID) __weald_unsupported("a format that is not ASCII");
  size_t length = strftime(text, count, narrow, date);
  if (length || (count && !*format)) __own_mbstowcs(to, text, length + 1);
  return length;
}

/* A stream's orientation is not kept. */
int __own_fwide(FILE *file, int mode) { return feof(file), __weald_unknown_int(-__INT_MAX__ - 1, __INT_MAX__); }

wint_t __own_fgetwc(FILE *file) {
  unsigned char byte;
  if (!fread(&byte, 1, 1, file)) return WEOF;
  wint_t unit = __own_btowc(byte);
  return unit == WEOF ? FAIL(EILSEQ, WEOF) : unit;
}

wint_t __own_getwc(FILE *file) { return __own_fgetwc(file); }
wint_t __own_getwchar(void) { return __own_fgetwc(stdin); }
wint_t __own_ungetwc(wint_t unit, FILE *file) { return ungetc(__own_wctob(unit), file) == EOF ? WEOF : unit; }
wint_t __own_fputwc(wchar_t unit, FILE *file) { return fputc(unit, file) == EOF ? WEOF : unit; }
wint_t __own_putwc(wchar_t unit, FILE *file) { return __own_fputwc(unit, file); }
wint_t __own_putwchar(wchar_t unit) { return __own_fputwc(unit, stdout); }
int __own_fputws(const wchar_t *text, FILE *file) { return wcslen(text), fputs("text", file); }
int __own_vwscanf(const wchar_t *format, va_list list) { return vfwscanf(stdin, format, list); }
int __own_wscanf(const wchar_t *format, ...) { ARGUMENTS_AFTER(format); return vfwscanf(stdin, format, list); }

wchar_t *__own_fgetws(wchar_t *line, int count, FILE *file) {
  int length = 0;
  wint_t unit = 0;
  while (length < count - 1 && unit != '\n' && (unit = __own_fgetwc(file)) != WEOF) line[length++] = unit;
  if (count < 1 || (!length && count > 1)) return NULL;
  return line[length] = 0, line;
}
