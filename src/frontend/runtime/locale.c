/* Whatever locale a program asks for behaves as "C" does. */
#include <locale.h>
#include <string.h>
#include <weald/model.h>

char *__own_setlocale(int category, const char *name) {
  enum { LAST_CATEGORY = 12, LONGEST_NAMES = 4095 };
  static int may_have_changed;
  if (category < 0 || category > LAST_CATEGORY) return NULL;
  if (name ? !strcmp(name, "C") || !strcmp(name, "POSIX") : !may_have_changed) return "C";
  __weald_assume(C_LOCALE);
  /* Replay has no variable that names a locale, and no other locale is installed. */
  if (name && __weald_latitude_int(*name != 0, 0, 1)) return NULL;
  may_have_changed = 1;
  return __weald_string_like("C", 1, LONGEST_NAMES);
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

char *__own_gettext(const char *text) { return (char *)text; }
char *__own_dgettext(const char *domain, const char *text) { return (char *)text; }
char *__own_dcgettext(const char *domain, const char *text, int category) { return (char *)text; }
char *__own_ngettext(const char *one, const char *many, unsigned long count) { return (char *)(count == 1 ? one : many); }
char *__own_dngettext(const char *domain, const char *one, const char *many, unsigned long count) { return __own_ngettext(one, many, count); }
char *__own_bind_textdomain_codeset(const char *domain, const char *codeset) { return __weald_string(domain), (char *)codeset; }
char *__own_textdomain(const char *domain) { return domain ? __weald_string(domain), (char *)domain : "messages"; }

char *__own_bindtextdomain(const char *domain, const char *folder) {
  return __weald_string(domain), folder ? __weald_string(folder), (char *)folder : "/usr/share/locale";
}

int __own_rpmatch(const char *answer) { return __weald_string(answer), (*answer | ' ') == 'y' ? 1 : (*answer | ' ') == 'n' ? 0 : -1; }
