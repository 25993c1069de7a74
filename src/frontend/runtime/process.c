/* The process, its owner and its machine. */
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <weald/world.h>

#define GREATEST_PROCESS (1 << 22)

/* Zero until it has been asked for. */
static int own_process;

int __own_getpid(void) { return own_process ?: (own_process = __weald_result_int(1, GREATEST_PROCESS)); }

static int other_process(int least) {
  int process = __weald_any_int(least, GREATEST_PROCESS - 1);
  return process + (own_process && process >= own_process);
}

int __own_getppid(void) { return other_process(0); }
int __own_getpgrp(void) { return __weald_unknown_int(0, GREATEST_PROCESS); }
int __own_getpgid(int process) { return process && __weald_fails(ESRCH) ? -1 : __own_getpgrp(); }
int __own_getsid(int process) { return __own_getpgid(process); }
int __own_setsid(void) { return __weald_fails(EPERM) ? -1 : __own_getpid(); }
int __own_setpgid(int process, int group) { return __weald_fails(EPERM, ESRCH) ? -1 : 0; }

/* The two processes share no memory, so each is a run of its own. */
int __own_fork(void) {
  if (__weald_fails(EAGAIN, ENOMEM)) return -1;
  return __weald_any_int(0, 1) ? (own_process = 0) : other_process(2);
}

int __own_daemon(int keeps_folder, int keeps_streams) { return __weald_fails(EAGAIN) ? -1 : (own_process = 0); }

int __own_waitpid(int process, int *status, int options) {
  if (__weald_fails(ECHILD, EINTR)) return -1;
  if (options & 1 && __weald_any_int(0, 1)) return 0;
  if (status) *status = __weald_any_int(0, 0xffff);
  return process > 0 ? process : other_process(2);
}

int __own_wait(int *status) { return __own_waitpid(-1, status, 0); }

int __own_wait4(int process, int *status, int options, void *usage) {
  int found = __own_waitpid(process, status, options);
  if (usage && found > 0) __weald_forget(usage, 18 * sizeof(long));
  return found;
}

int __own_wait3(int *status, int options, void *usage) { return __own_wait4(-1, status, options, usage); }

int __own_kill(int process, int number) {
  return !process || process == own_process ? raise(number) : -__weald_fails(ESRCH, EPERM);
}

int __own_system(const char *command) {
  if (!command) return __weald_latitude_int(1, 0, __INT_MAX__);
  __weald_string(command);
  return __weald_fails(EAGAIN) ? -1 : __weald_result_int(0, 0xffff);
}

static void require_strings(char *const *strings) {
  while (strings && *strings) __weald_string(*strings++);
}

int __own_execve(const char *path, char *const *arguments, char *const *environment) {
  __weald_string(path), require_strings(arguments), require_strings(environment);
  if (!__weald_fails(ENOENT, EACCES, ENOEXEC)) _Exit(0);
  return -1;
}

int __own_execv(const char *path, char *const *arguments) { return __own_execve(path, arguments, NULL); }
int __own_execvp(const char *name, char *const *arguments) { return __own_execve(name, arguments, NULL); }
int __own_execvpe(const char *name, char *const *arguments, char *const *environment) { return __own_execve(name, arguments, environment); }

static int execute_list(const char *path, const char *argument, va_list list, int has_environment) {
  for (; argument; argument = va_arg(list, const char *)) __weald_string(argument);
  return __own_execve(path, NULL, has_environment ? va_arg(list, char **) : NULL);
}

int __own_execl(const char *path, const char *first, ...) { ARGUMENTS_AFTER(first); return execute_list(path, first, list, 0); }
int __own_execlp(const char *name, const char *first, ...) { ARGUMENTS_AFTER(first); return execute_list(name, first, list, 0); }
int __own_execle(const char *path, const char *first, ...) { ARGUMENTS_AFTER(first); return execute_list(path, first, list, 1); }

long __own_ptrace(int request, ...) {
  enum { CONTINUE = 7, KILL = 8, ATTACH = 16, DETACH = 17 };
  if (request && request != CONTINUE && request != KILL && request != ATTACH && request != DETACH)
    __weald_unsupported("this request of `ptrace`");
  return __weald_fails(EPERM, ESRCH) ? -1 : 0;
}

/* Each is one more than the number, or zero until that has been asked for. */
static unsigned real_user, effective_user, real_group, effective_group;

static unsigned identity_in(unsigned *slot) {
  if (!*slot) *slot = __weald_any_int(-__INT_MAX__ - 1, __INT_MAX__) + 1u ?: 1;
  return *slot - 1;
}

static int change_identity(unsigned *effective, unsigned *real, unsigned number) {
  if (__weald_fails(EPERM)) return -1;
  if (real) *real = 0;
  return *effective = number + 1, 0;
}

unsigned __own_getuid(void) { return identity_in(&real_user); }
unsigned __own_geteuid(void) { return identity_in(&effective_user); }
unsigned __own_getgid(void) { return identity_in(&real_group); }
unsigned __own_getegid(void) { return identity_in(&effective_group); }
int __own_setuid(unsigned user) { return change_identity(&effective_user, &real_user, user); }
int __own_seteuid(unsigned user) { return change_identity(&effective_user, NULL, user); }
int __own_setgid(unsigned group) { return change_identity(&effective_group, &real_group, group); }
int __own_setegid(unsigned group) { return change_identity(&effective_group, NULL, group); }

/* One more than the number of further groups, or zero until that has been asked for. */
static int group_count;

static int change_groups(void) { return __weald_fails(EPERM) ? -1 : (group_count = 0); }

int __own_setgroups(size_t count, const unsigned *groups) {
  __weald_readable(groups, count * sizeof *groups);
  return change_groups() ?: (group_count = __weald_latitude_int(count, 0, count + 1) + 1, 0);
}

int __own_initgroups(const char *user, unsigned group) { return __weald_string(user), change_groups(); }

static int change_identities(unsigned *real, unsigned *effective, unsigned new_real, unsigned new_effective) {
  if (__weald_fails(EPERM)) return -1;
  *real = new_real + 1 ?: *real, *effective = new_effective + 1 ?: *effective;
  return 0;
}

int __own_setreuid(unsigned real, unsigned effective) { return change_identities(&real_user, &effective_user, real, effective); }
int __own_setregid(unsigned real, unsigned effective) { return change_identities(&real_group, &effective_group, real, effective); }

struct __weald_user { char *name, *password; unsigned user, group; char *details, *home, *shell; };
struct __weald_group { char *name, *password; unsigned group; char **members; };

static char *system_text(size_t least) { return __weald_assume(SHORT_PATHS), __weald_any_string(least, LONGEST_PATH); }

static unsigned any_number(void) { return __weald_any_int(-__INT_MAX__ - 1, __INT_MAX__); }

static char *name_like(const char *name) {
  return name ? memcpy(__weald_create(strlen(name) + 1), name, strlen(name) + 1) : system_text(1);
}

/* A missing entry leaves `errno` alone. */
static int is_found(void) { return !__weald_fails(ENOENT, EIO) && !__weald_any_int(0, 1); }

/* Each function has a static entry, as in glibc, and POSIX lets a call of any spoil the last. The forest engine gets a new
   one each time, so that no trace of the old one tells its states apart. */
static void *next_entry(void *own, size_t size) { return __weald_approximates() ? __weald_create(size) : own; }
static void spoil_entry(void *entry, size_t size) { __weald_approximates() ? __weald_spoil(entry) : __weald_forget(entry, size); }

static struct __weald_user *find_user(struct __weald_user *own, const char *name, unsigned user) {
  static struct __weald_user *last;
  char *found = is_found() ? name_like(name) : NULL;
  if (last) {
    __weald_spoil(last->name), __weald_spoil(last->password), __weald_spoil(last->details);
    __weald_spoil(last->home), __weald_spoil(last->shell), spoil_entry(last, sizeof *last);
  }
  if (!found) return last = NULL;
  last = next_entry(own, sizeof *last);
  last->name = found, last->password = system_text(0), last->details = system_text(0);
  last->home = system_text(0), last->shell = system_text(0);
  last->user = user, last->group = any_number();
  return last;
}

struct __weald_user *__own_getpwuid(unsigned user) {
  static struct __weald_user entry;
  return find_user(&entry, NULL, user);
}

struct __weald_user *__own_getpwnam(const char *name) {
  static struct __weald_user entry;
  return __weald_string(name), find_user(&entry, name, any_number());
}

struct __weald_user *__own_getpwent(void) {
  static struct __weald_user entry;
  return find_user(&entry, NULL, any_number());
}

void __own_setpwent(void) {}
void __own_endpwent(void) {}

/* Its strings may lie anywhere in the buffer. */
int __own_getpwuid_r(unsigned user, struct __weald_user *entry, char *buffer, size_t size, struct __weald_user **result) {
  enum { ROOM_FOR_AN_ENTRY = 32 };
  *result = NULL;
  /* A search that fails has read other entries into both. */
  __weald_forget(entry, sizeof *entry), __weald_forget(buffer, size), __weald_disturb_errno();
  if (size < 2 || __weald_any_int(0, 1)) return __weald_latitude_int(size < ROOM_FOR_AN_ENTRY ? ERANGE : 0, 0, 4095);
  __weald_unconfirmed("the strings of `getpwuid_r`");
  buffer[size - 1] = 0;
  char **strings[] = {&entry->name, &entry->password, &entry->details, &entry->home, &entry->shell};
  for (int index = 0; index < 5; index++) *strings[index] = buffer + __weald_unknown(0, size - 1);
  entry->user = user, entry->group = __weald_unknown_int(-__INT_MAX__ - 1, __INT_MAX__);
  return *result = entry, 0;
}

int __own_getpwnam_r(const char *name, struct __weald_user *entry, char *buffer, size_t size, struct __weald_user **result) {
  return __weald_string(name), __own_getpwuid_r(__weald_unknown_int(-__INT_MAX__ - 1, __INT_MAX__), entry, buffer, size, result);
}

int __own_getgroups(int room, unsigned *groups) {
  enum { MOST_GROUPS = 65536 };
  if (!group_count) group_count = __weald_any_int(0, MOST_GROUPS) + 1;
  int count = group_count - 1;
  if (room && room < count) return FAIL(EINVAL, -1);
  return __weald_forget(groups, room ? count * sizeof *groups : 0), count;
}

static struct __weald_group *find_group(struct __weald_group *own, const char *name, unsigned group) {
  static struct __weald_group *last;
  char *found = is_found() ? name_like(name) : NULL;
  if (last) __weald_spoil(last->name), __weald_spoil(last->password), spoil_entry(last, sizeof *last);
  if (!found) return last = NULL;
  last = next_entry(own, sizeof *last);
  last->name = found, last->password = system_text(0), last->group = group;
  /* No run can follow the members, so a program that reads them gets no verdict. */
  return last->members = __weald_foreign(), last;
}

struct __weald_group *__own_getgrgid(unsigned group) {
  static struct __weald_group entry;
  return find_group(&entry, NULL, group);
}

struct __weald_group *__own_getgrnam(const char *name) {
  static struct __weald_group entry;
  return __weald_string(name), find_group(&entry, name, any_number());
}

struct __weald_group *__own_getgrent(void) {
  static struct __weald_group entry;
  return find_group(&entry, NULL, any_number());
}

void __own_setgrent(void) {}
void __own_endgrent(void) {}

int __own_getlogin_r(char *name, size_t size) {
  __weald_disturb_errno();
  if (size < 2 || __weald_any_int(0, 1)) return __weald_latitude_int(size < 2 ? ERANGE : ENXIO, 1, 4095);
  return __weald_assume(SHORT_PATHS), __weald_receive_string(name, 1, size <= LONGEST_PATH ? size - 1 : LONGEST_PATH), 0;
}

char *__own_getlogin(void) {
  static char *last;
  return __weald_spoil(last), last = __weald_fails(ENXIO, ENOENT) ? NULL : system_text(1);
}

#define LONGEST_HOST_NAME 64

/* A name that does not fit is cut short, with no terminator. */
int __own_gethostname(char *name, size_t size) {
  if (size <= LONGEST_HOST_NAME && (!size || __weald_any_int(0, 1)))
    return __weald_receive_text(name, size, size), FAIL(ENAMETOOLONG, -1);
  __weald_receive_string(name, 0, size <= LONGEST_HOST_NAME ? size - 1 : LONGEST_HOST_NAME);
  return 0;
}

long __own_gethostid(void) { return __weald_result_int(-__INT_MAX__ - 1, __INT_MAX__); }

int __own_uname(char (*names)[LONGEST_HOST_NAME + 1]) {
  __weald_writable(names, 6 * sizeof *names);
  for (int index = 0; index < 6; index++) {
    __weald_receive_string(names[index], index != 1, LONGEST_HOST_NAME);
    names[index][LONGEST_HOST_NAME] = 0;
  }
  return 0;
}

int __own_getpagesize(void) { return 4096; }

static long any_limit(void) { return __weald_disturb_errno(), __weald_unknown(-1, __LONG_MAX__); }

enum { OPEN_FILES = 4, PROCESSORS = 83, ONLINE_PROCESSORS = 84 };

long __own_sysconf(int name) {
  enum { TICKS = 2, PAGE_SIZE = 30, MOST_PROCESSORS = 8192 };
  static long processors;
  switch (name) {
  case PAGE_SIZE: return 4096;
  case TICKS: return 100;
  case OPEN_FILES: return __weald_latitude(1024, -1, __INT_MAX__);
  case PROCESSORS: case ONLINE_PROCESSORS:
    return processors ? __weald_latitude(processors, 1, MOST_PROCESSORS) : (processors = __weald_result(1, MOST_PROCESSORS));
  default: return any_limit();
  }
}

int __own_get_nprocs(void) { return __own_sysconf(ONLINE_PROCESSORS); }
int __own_get_nprocs_conf(void) { return __own_sysconf(PROCESSORS); }
int __own_getdtablesize(void) { return __own_sysconf(OPEN_FILES); }

int __own_getloadavg(double *loads, int count) {
  count = count < 0 ? 0 : count < 3 ? count : 3;
  __weald_forget(loads, count * sizeof *loads);
  return MAY_FAIL() ? -1 : __weald_latitude_int(count, 0, count);
}

long __own_fpathconf(int descriptor, int name) { return any_limit(); }
long __own_pathconf(const char *path, int name) { return __weald_string(path), any_limit(); }

int __own_getrlimit(int resource, void *limits) { return __weald_forget(limits, 2 * sizeof(long)), -MAY_FAIL(); }
int __own_setrlimit(int resource, const void *limits) { return __weald_readable(limits, 2 * sizeof(long)), -__weald_fails(EPERM); }
int __own_getrlimit64(int resource, void *limits) { return IN_LP64(__own_getrlimit(resource, limits)); }
int __own_setrlimit64(int resource, const void *limits) { return IN_LP64(__own_setrlimit(resource, limits)); }
int __own_getrusage(int whose, void *usage) { return __weald_forget(usage, 18 * sizeof(long)), -MAY_FAIL(); }

long __own_times(void *times) { return times ? __weald_forget(times, 4 * sizeof(long)) : (void)0, any_limit(); }
int __own_nice(int change) { return __weald_fails(EPERM) ? -1 : __weald_unknown_int(-20, 19); }

static int is_bad_target(int which) { return which < 0 || which > 2 ? FAIL(EINVAL, 1) : 0; }

/* Zero stands for the caller, who exists. Since -1 is a priority, success leaves `errno` alone. */
int __own_getpriority(int which, unsigned who) {
  if (is_bad_target(which)) return -1;
  return who && __weald_any_int(0, 1) ? FAIL(__weald_latitude_int(ESRCH, 1, 4095), -1) : __weald_unknown_int(-20, 19);
}

int __own_setpriority(int which, unsigned who, int priority) { return -(is_bad_target(which) || __weald_fails(EPERM, EACCES)); }

ssize_t __own_getrandom(void *buffer, size_t size, unsigned flags) {
  if (__weald_fails(EINTR, EAGAIN, ENOSYS)) return -1;
  return __weald_receive(buffer, size <= 256 ? size : 1, size);
}

int __own_getentropy(void *buffer, size_t size) { return size > 256 ? FAIL(EIO, -1) : -(__own_getrandom(buffer, size, 0) < 0); }
void __own_arc4random_buf(void *buffer, size_t size) { __weald_writable(buffer, size), __weald_receive(buffer, size, size); }
unsigned __own_arc4random(void) { return __weald_any_int(-__INT_MAX__ - 1, __INT_MAX__); }
unsigned __own_arc4random_uniform(unsigned limit) { return limit ? __own_arc4random() % limit : 0; }
