/* Internet addresses as text. Only those of IPv4 are worked out. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <weald/model.h>

enum { INTERNET = 2, INTERNET_6 = 10, LONGEST_TEXT = 45 };

struct address { unsigned bits; };

const char *__own_inet_ntop(int family, const unsigned char *address, char *text, unsigned size) {
  char made[16], *whole = made;
  if (family == INTERNET) sprintf(made, "%d.%d.%d.%d", address[0], address[1], address[2], address[3]);
  else if (family == INTERNET_6) __weald_readable(address, 16), whole = __weald_string_like(NULL, 2, LONGEST_TEXT);
  else return FAIL(EAFNOSUPPORT, NULL);
  return strlen(whole) < size ? strcpy(text, whole) : FAIL(ENOSPC, NULL);
}

char *__own_inet_ntoa(struct address address) {
  static char text[18];
  return (char *)__own_inet_ntop(INTERNET, (unsigned char *)&address, text, sizeof text);
}

/* Whether the text is four decimal bytes with points between them. */
static int read_dotted(const char *text, void *address) {
  unsigned char bytes[4];
  for (int index = 0; index < 4; index++) {
    int number = 0, digits = 0;
    for (; digits < 3 && *text >= '0' && *text <= '9' && (number || !digits); digits++) number = 10 * number + *text++ - '0';
    if (!digits || number > 255 || *text++ != (index < 3 ? '.' : 0)) return 0;
    bytes[index] = number;
  }
  return memcpy(address, bytes, sizeof bytes), 1;
}

static int read_somehow(const char *text, void *address, size_t size) {
  __weald_string(text);
  if (!__weald_unknown_int(0, 1)) return 0;
  if (address) __weald_forget(address, size);
  return 1;
}

int __own_inet_pton(int family, const char *text, void *address) {
  if (family != INTERNET && family != INTERNET_6) return FAIL(EAFNOSUPPORT, -1);
  if (family == INTERNET && (!__weald_approximates() || __weald_is_literal(text))) return read_dotted(text, address);
  return read_somehow(text, address, family == INTERNET ? 4 : 16);
}

int __own_inet_aton(const char *text, struct address *address) {
  return (address && __own_inet_pton(INTERNET, text, address)) || read_somehow(text, address, sizeof *address);
}

unsigned __own_inet_addr(const char *text) {
  struct address address;
  return __own_inet_aton(text, &address) ? address.bits : -1;
}
