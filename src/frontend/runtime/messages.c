/* Messages about errors. Their text is only checked. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <weald/model.h>

unsigned SHARED(error_message_count);

void __own_vwarn(const char *format, va_list list) { if (format) __weald_vformat(format, list); }
void __own_vwarnx(const char *format, va_list list) { __own_vwarn(format, list); }
void __own_verr(int status, const char *format, va_list list) { __own_vwarn(format, list), exit(status); }
void __own_verrx(int status, const char *format, va_list list) { __own_verr(status, format, list); }
void __own_warn(const char *format, ...) { ARGUMENTS_AFTER(format); __own_vwarn(format, list); }
void __own_warnx(const char *format, ...) { ARGUMENTS_AFTER(format); __own_vwarn(format, list); }
void __own_err(int status, const char *format, ...) { ARGUMENTS_AFTER(format); __own_verr(status, format, list); }
void __own_errx(int status, const char *format, ...) { ARGUMENTS_AFTER(format); __own_verr(status, format, list); }

static void report(int status, const char *format, va_list list) {
  __weald_vformat(format, list);
  error_message_count++;
  if (status) exit(status);
}

void __own_error(int status, int code, const char *format, ...) { ARGUMENTS_AFTER(format); report(status, format, list); }

void __own_error_at_line(int status, int code, const char *file, unsigned line, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  if (file) __weald_string(file);
  report(status, format, list);
}

/* `syslog` reads it at each call. */
static const char *identity;

void __own_openlog(const char *name, int options, int facility) { if (name) identity = name; }
void __own_closelog(void) { identity = NULL; }

int __own_setlogmask(int mask) {
  static int current = 0xff;
  int old = current;
  return current = mask ?: old, old;
}

void __own_vsyslog(int priority, const char *format, va_list list) {
  if (identity) __weald_string(identity);
  __weald_vformat(format, list);
}

void __own_syslog(int priority, const char *format, ...) { ARGUMENTS_AFTER(format); __own_vsyslog(priority, format, list); }

/* The version of POSIX. */
int __own___xpg_strerror_r(int code, char *buffer, size_t size) {
  const char *message = strerror(code);
  size_t length = strlen(message);
  if (size) {
    size_t kept = length < size ? length : size - 1;
    memcpy(buffer, message, kept);
    buffer[kept] = 0;
  }
  return code < 0 || code > 133 || code == 41 || code == 58 ? EINVAL : length < size ? 0 : ERANGE;
}

/* The version of GNU, which uses the buffer only for a code that it does not know. */
char *__own_strerror_r(int code, char *buffer, size_t size) {
  if (code >= 0 && code <= 133 && code != 41 && code != 58) return strerror(code);
  return __own___xpg_strerror_r(code, buffer, size), buffer;
}
