static char *__next_token(char *text, const char *separators, char **rest) {
  if (!text) text = *rest;
  text += __builtin_strspn(text, separators);
  char *end = text + __builtin_strcspn(text, separators);
  *rest = *end ? end + 1 : end;
  if (end == text) return 0;
  if (*end) *end = 0;
  return text;
}

char *__own_strtok_r(char *text, const char *separators, char **rest) { return __next_token(text, separators, rest); }

char *__own_strtok(char *text, const char *separators) {
  static char *rest;
  return __next_token(text, separators, &rest);
}

char *__own_strsep(char **rest, const char *separators) {
  char *text = *rest;
  if (!text) return 0;
  char *end = text + __builtin_strcspn(text, separators);
  *rest = *end ? end + 1 : 0;
  if (*end) *end = 0;
  return text;
}

char *__own_strchrnul(const char *text, int wanted) {
  while (*text && *text != (char)wanted) text++;
  return (char *)text;
}

void *__own_memrchr(const void *bytes, int wanted, __SIZE_TYPE__ count) {
  while (count--)
    if (((const char *)bytes)[count] == (char)wanted) return (char *)bytes + count;
  return 0;
}

void *__own_memccpy(void *to, const void *from, int last, __SIZE_TYPE__ count) {
  for (__SIZE_TYPE__ index = 0; index < count; index++)
    if ((((char *)to)[index] = ((const char *)from)[index]) == (char)last) return (char *)to + index + 1;
  return 0;
}
