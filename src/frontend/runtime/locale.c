/* Whatever locale a program asks for behaves as "C" does. */
#include <locale.h>
#include <string.h>
#include <weald/model.h>

char *__own_setlocale(int category, const char *name) {
  enum { LAST_CATEGORY = 12, LONGEST_NAMES = 4095 };
  static int may_have_changed;
  static char *last;
  if (category < 0 || category > LAST_CATEGORY) return NULL;
  if (name) __weald_string(name);
  int is_plain = name ? !strcmp(name, "C") || !strcmp(name, "POSIX") : !may_have_changed, is_named = name && *name;
  __weald_spoil(last), last = NULL;
  if (is_plain) return "C";
  __weald_assume(C_LOCALE);
  /* Replay has no variable that names a locale, and no other locale is installed. */
  if (name && __weald_latitude_int(is_named, 0, 1)) return NULL;
  may_have_changed = 1;
  return last = __weald_string_like("C", 1, LONGEST_NAMES);
}

struct lconv *__own_localeconv(void) {
  enum { NONE = __SCHAR_MAX__ };
  static struct lconv conventions = {".", "", "", "", "", "", "", "", "", "", NONE, NONE, NONE, NONE, NONE, NONE, NONE,
                                     NONE, NONE, NONE, NONE, NONE, NONE, NONE};
  return &conventions;
}

char *__own_nl_langinfo(int item) {
  enum { CODESET = 14, LONGEST_ITEM = 32 };
  return item == CODESET ? "ANSI_X3.4-1968" : __weald_string_like(NULL, 0, LONGEST_ITEM);
}

static char *translate(const char *domain, const char *text) {
  if (domain) __weald_string(domain);
  if (text) __weald_string(text);
  return (char *)text;
}

char *__own_gettext(const char *text) { return translate(NULL, text); }
char *__own_dgettext(const char *domain, const char *text) { return translate(domain, text); }
char *__own_dcgettext(const char *domain, const char *text, int category) { return translate(domain, text); }

char *__own_dngettext(const char *domain, const char *one, const char *many, unsigned long count) {
  return translate(NULL, one), translate(domain, count == 1 ? one : many);
}

char *__own_ngettext(const char *one, const char *many, unsigned long count) { return __own_dngettext(NULL, one, many, count); }

/* The library keeps a copy of a setting, until the next one replaces it. */
static char *keep(char **setting, const char *text) {
  size_t size = strlen(text) + 1;
  char *copy = memcpy(__weald_create(size), text, size);
  return __weald_spoil(*setting), *setting = copy;
}

char *__own_textdomain(const char *domain) {
  static char *current;
  return domain ? keep(&current, *domain ? domain : "messages") : current ?: "messages";
}

/* Which domain has which setting is not kept. */
static char *bind_setting(char **last, const char *domain, const char *text, char *standard) {
  if (!domain || !*translate(NULL, domain)) return NULL;
  if (text) return keep(last, text);
  return *last && __weald_unknown_int(0, 1) ? __weald_string_like(NULL, 0, __INT_MAX__ - 1) : standard;
}

char *__own_bindtextdomain(const char *domain, const char *folder) {
  static char *last;
  return bind_setting(&last, domain, folder, "/usr/share/locale");
}

char *__own_bind_textdomain_codeset(const char *domain, const char *codeset) {
  static char *last;
  return bind_setting(&last, domain, codeset, NULL);
}

int __own_rpmatch(const char *answer) { return __weald_string(answer), (*answer | ' ') == 'y' ? 1 : (*answer | ' ') == 'n' ? 0 : -1; }
