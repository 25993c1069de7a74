/* Terminals and other devices. */
#include <stdarg.h>
#include <weald/world.h>

#define SETTINGS_SIZE 60

static int is_no_terminal(int descriptor) { return __weald_is_bad(descriptor, 0) || __weald_keep_answer(descriptor, __weald_fails(ENOTTY)); }

int __own_isatty(int descriptor) { return !is_no_terminal(descriptor); }

char *__own_ttyname(int descriptor) {
  static char *last;
  __weald_spoil(last), last = NULL;
  if (is_no_terminal(descriptor)) return NULL;
  last = __weald_any_string(2, LONGEST_PATH);
  return *last = '/', last;
}

/* glibc sets `errno` too, and refuses a buffer that has no room for "/dev/pts/". */
int __own_ttyname_r(int descriptor, char *name, size_t size) {
  __weald_assume(SHORT_PATHS);
  int is_short = size < 3 || (size < sizeof "/dev/pts/" && __weald_latitude_int(1, 0, 1));
  if (is_short || is_no_terminal(descriptor)) {
    if (is_short) __weald_set_errno(ERANGE);
    int code = errno;
    __weald_disturb_errno();
    if (__weald_latitude_int(0, 0, 1)) __weald_forget(name, size <= LONGEST_PATH ? size : LONGEST_PATH + 1);
    return __weald_latitude_int(code, 1, 4095);
  }
  __weald_receive_string(name + 1, 1, (size <= LONGEST_PATH ? size - 1 : LONGEST_PATH) - 1);
  return *name = '/', 0;
}

char *__own_ctermid(char *name) {
  static char own[sizeof "/dev/tty"];
  return __builtin_strcpy(name ? name : own, __weald_string_like("/dev/tty", 0, sizeof own - 1));
}

/* glibc gives an empty text where POSIX allows null. */
char *__own_getpass(const char *prompt) {
  static char *last;
  __weald_string(prompt);
  __weald_spoil(last);
  last = MAY_FAIL() ? NULL : __weald_any_string(0, __INT_MAX__ - 1);
  if (last && !__weald_approximates() && __builtin_strchr(last, '\n')) __weald_block();
  return last;
}

int __own_tcgetattr(int descriptor, void *settings) {
  return is_no_terminal(descriptor) ? -1 : (__weald_receive(settings, SETTINGS_SIZE, SETTINGS_SIZE), 0);
}

int __own_tcsetattr(int descriptor, int when, const void *settings) {
  return __weald_readable(settings, SETTINGS_SIZE), -is_no_terminal(descriptor);
}

void __own_cfmakeraw(void *settings) { __weald_forget(settings, SETTINGS_SIZE); }
unsigned __own_cfgetospeed(const void *settings) { return __weald_readable(settings, SETTINGS_SIZE), __weald_unknown_int(0, 0x100f); }
unsigned __own_cfgetispeed(const void *settings) { return __own_cfgetospeed(settings); }

int __own_cfsetospeed(void *settings, unsigned speed) {
  enum { SPEED_BITS = 0x100f };
  if (speed & ~SPEED_BITS) __weald_unconfirmed("a speed that only some versions of glibc take");
  return __own_cfmakeraw(settings), -MAY_FAIL();
}

int __own_cfsetispeed(void *settings, unsigned speed) { return __own_cfsetospeed(settings, speed); }
int __own_cfsetspeed(void *settings, unsigned speed) { return __own_cfsetospeed(settings, speed); }
int __own_tcgetpgrp(int descriptor) { return is_no_terminal(descriptor) ? -1 : __weald_unknown_int(0, __INT_MAX__); }

static int control_terminal(int descriptor, int number, int last) {
  return is_no_terminal(descriptor) ? -1 : number < 0 || number > last ? FAIL(EINVAL, -1) : 0;
}

int __own_tcsetpgrp(int descriptor, int group) { return control_terminal(descriptor, group, __INT_MAX__) ?: -__weald_fails(EPERM); }
int __own_tcsendbreak(int descriptor, int length) { return -is_no_terminal(descriptor); }
int __own_tcflow(int descriptor, int action) { return control_terminal(descriptor, action, 3); }
int __own_tcflush(int descriptor, int queue) { return control_terminal(descriptor, queue, 2); }
int __own_tcdrain(int descriptor) { return -is_no_terminal(descriptor); }

int __own_ioctl(int descriptor, unsigned long request, ...) {
  enum { GET_WINDOW = 0x5413, SET_WINDOW = 0x5414, WINDOW_SIZE = 8, COUNT_PENDING = 0x541b, SET_NONBLOCKING = 0x5421 };
  ARGUMENTS_AFTER(request);
  if (is_no_terminal(descriptor)) return -1;
  switch (request) {
  case GET_WINDOW: __weald_receive(va_arg(list, void *), WINDOW_SIZE, WINDOW_SIZE); break;
  case SET_WINDOW: __weald_readable(va_arg(list, void *), WINDOW_SIZE); break;
  case COUNT_PENDING: *va_arg(list, int *) = __weald_any_int(0, __INT_MAX__); break;
  case SET_NONBLOCKING: __weald_readable(va_arg(list, void *), sizeof(int)); break;
  default: __weald_unsupported("this request of `ioctl`");
  }
  return 0;
}
