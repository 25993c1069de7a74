static __SIZE_TYPE__ __wide_length(const __WCHAR_TYPE__ *text, __SIZE_TYPE__ limit) {
  __SIZE_TYPE__ length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

static void __wide_copy(__WCHAR_TYPE__ *to, const __WCHAR_TYPE__ *from, __SIZE_TYPE__ limit) {
  for (; limit && *from; limit--) *to++ = *from++;
  *to = 0;
}

__SIZE_TYPE__ __own_wcslen(const __WCHAR_TYPE__ *text) { return __wide_length(text, -1); }

__WCHAR_TYPE__ *__own_wcscpy(__WCHAR_TYPE__ *to, const __WCHAR_TYPE__ *from) { return __wide_copy(to, from, -1), to; }

__WCHAR_TYPE__ *__own_wcsncpy(__WCHAR_TYPE__ *to, const __WCHAR_TYPE__ *from, __SIZE_TYPE__ count) {
  __SIZE_TYPE__ length = __wide_length(from, count);
  for (__SIZE_TYPE__ index = 0; index < count; index++) to[index] = index < length ? from[index] : 0;
  return to;
}

__WCHAR_TYPE__ *__own_wcscat(__WCHAR_TYPE__ *to, const __WCHAR_TYPE__ *from) {
  return __wide_copy(to + __wide_length(to, -1), from, -1), to;
}

__WCHAR_TYPE__ *__own_wcsncat(__WCHAR_TYPE__ *to, const __WCHAR_TYPE__ *from, __SIZE_TYPE__ count) {
  return __wide_copy(to + __wide_length(to, -1), from, count), to;
}

int __own_wcscmp(const __WCHAR_TYPE__ *left, const __WCHAR_TYPE__ *right) {
  while (*left && *left == *right) left++, right++;
  return (*left > *right) - (*left < *right);
}

__WCHAR_TYPE__ *__own_wmemset(__WCHAR_TYPE__ *to, __WCHAR_TYPE__ unit, __SIZE_TYPE__ count) {
  for (__SIZE_TYPE__ index = 0; index < count; index++) to[index] = unit;
  return to;
}

__WCHAR_TYPE__ *__own_wmemcpy(__WCHAR_TYPE__ *to, const __WCHAR_TYPE__ *from, __SIZE_TYPE__ count) {
  return __builtin_memmove(to, from, count * sizeof *to);
}
