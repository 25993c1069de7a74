/* Files by their names. Others may change the file system at any time, so no call tells anything about the next. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <weald/world.h>

static int use_path(const char *path) {
  __weald_string(path);
  if (__weald_fails(ENOENT, EPERM, EIO, EACCES, ENOTDIR, ELOOP)) return -1;
  return *path ? 0 : FAIL(ENOENT, -1);
}

static int change_path(const char *path) {
  __weald_string(path);
  if (__weald_fails(ENOENT, EPERM, EACCES, EEXIST, EXDEV, ENOTDIR, EISDIR, ENOSPC, EROFS, ENOTEMPTY)) return -1;
  return *path ? 0 : FAIL(ENOENT, -1);
}

static int change_paths(const char *old, const char *new) { return __weald_string(old), change_path(new); }

static int set_times(const char *path, const void *times, int words) {
  if (times) __weald_readable(times, words * sizeof(long));
  return change_path(path);
}

int __own_access(const char *path, int mode) { return use_path(path); }
int __own_faccessat(int folder, const char *path, int mode, int flags) { return use_path(path); }
int __own_euidaccess(const char *path, int mode) { return use_path(path); }
int __own_eaccess(const char *path, int mode) { return use_path(path); }
int __own_chdir(const char *path) { return use_path(path); }
int __own_chroot(const char *path) { return use_path(path); }
int __own_remove(const char *path) { return change_path(path); }
int __own_unlink(const char *path) { return change_path(path); }
int __own_unlinkat(int folder, const char *path, int flags) { return change_path(path); }
int __own_rmdir(const char *path) { return change_path(path); }
int __own_mkdir(const char *path, unsigned mode) { return change_path(path); }
int __own_mkdirat(int folder, const char *path, unsigned mode) { return change_path(path); }
int __own_mkfifo(const char *path, unsigned mode) { return change_path(path); }
int __own_mknod(const char *path, unsigned mode, unsigned long long device) { return change_path(path); }
int __own_chmod(const char *path, unsigned mode) { return change_path(path); }
int __own_chown(const char *path, unsigned user, unsigned group) { return change_path(path); }
int __own_lchown(const char *path, unsigned user, unsigned group) { return change_path(path); }
int __own_truncate(const char *path, long length) { return change_path(path); }
int __own_rename(const char *old, const char *new) { return change_paths(old, new); }
int __own_renameat(int from, const char *old, int to, const char *new) { return change_paths(old, new); }
int __own_link(const char *old, const char *new) { return change_paths(old, new); }
int __own_symlink(const char *target, const char *new) { return change_paths(target, new); }
int __own_utime(const char *path, const void *times) { return set_times(path, times, 2); }
int __own_utimes(const char *path, const void *times) { return set_times(path, times, 4); }
int __own_utimensat(int folder, const char *path, const void *times, int flags) { return set_times(path, times, 4); }
int __own_lutimes(const char *path, const void *times) { return set_times(path, times, 4); }
int __own_futimes(int descriptor, const void *times) { return __weald_is_bad(descriptor, 0) ? -1 : set_times(".", times, 4); }
int __own_futimens(int descriptor, const void *times) { return __own_futimes(descriptor, times); }
int __own_mkfifoat(int folder, const char *path, unsigned mode) { return change_path(path); }
int __own_mknodat(int folder, const char *path, unsigned mode, unsigned long long device) { return change_path(path); }
int __own_fchmodat(int folder, const char *path, unsigned mode, int flags) { return change_path(path); }
int __own_symlinkat(const char *target, int folder, const char *new) { return change_paths(target, new); }
int __own_linkat(int from, const char *old, int to, const char *new, int flags) { return change_paths(old, new); }
int __own_renameat2(int from, const char *old, int to, const char *new, unsigned flags) { return change_paths(old, new); }

enum { ALLOWS_EMPTY_PATH = 0x1000 };

int __own_fchownat(int folder, const char *path, unsigned user, unsigned group, int flags) {
  return change_path(flags & ALLOWS_EMPTY_PATH && !*path ? "." : path);
}

int __own_statvfs(const char *path, void *status) { return use_path(path) ?: (__weald_forget(status, sizeof(long) == 8 ? 112 : 72), 0); }
int __own_fstatvfs(int descriptor, void *status) { return __weald_is_bad(descriptor, 0) ? -1 : __own_statvfs(".", status); }
void __own_sync(void) {}

struct __weald_paths { size_t count; char **paths; size_t unused; int flags; };

void __own_globfree(struct __weald_paths *found) {
  for (size_t index = 0; found->paths && index < found->count; index++) free(found->paths[index]);
  free(found->paths), found->paths = NULL;
}

int __own_glob(const char *pattern, int flags, void *on_error, struct __weald_paths *found) {
  enum { RESERVES = 8, KEEPS_PATTERN = 16, APPENDS = 32, NO_MEMORY = 1, NO_MATCH = 3 };
  if (flags & RESERVES || on_error) __weald_unsupported("GLOB_DOOFFS, or a function for the errors of `glob`");
  __weald_string(pattern), __weald_assume(SHORT_PATHS);
  if (!(flags & APPENDS)) *found = (struct __weald_paths){.flags = flags};
  if (!(flags & KEEPS_PATTERN) && __weald_any_int(0, 1)) return __weald_latitude_int(NO_MATCH, NO_MEMORY, NO_MATCH);
  do {
    char **longer = realloc(found->paths, (found->count + 2) * sizeof *longer);
    if (!longer) return NO_MEMORY;
    found->paths = longer;
    /* Replay takes the pattern for the name of a file. */
    if (!(longer[found->count] = strdup(__weald_string_like(pattern, 1, LONGEST_PATH)))) return NO_MEMORY;
    longer[++found->count] = NULL;
  } while (__weald_latitude_int(0, 0, 1));
  return 0;
}

unsigned __own_umask(unsigned mask) {
  static int is_set, current;
  int old = is_set ? current : __weald_result_int(0, 0777);
  is_set = 1, current = mask & 0777;
  return old;
}

static void choose_time(struct timespec *time) {
  time->tv_sec = __weald_any(-__LONG_MAX__ - 1, __LONG_MAX__);
  time->tv_nsec = __weald_any(0, 999999999);
}

/* A digit of `TYPES` is the type of a file. A link is last, since only `lstat` sees one. */
static int describe_file(struct stat *status, int sees_links) {
  enum { TYPES = 0xAC16248 };
  memset(status, 0, sizeof *status);
  status->st_mode = (TYPES >> 4 * __weald_any_int(0, 5 + sees_links) & 15) << 12;
  status->st_mode |= __weald_any_int(0, 07777);
  status->st_size = __weald_any(0, __LONG_MAX__);
  status->st_blocks = __weald_any(0, __LONG_MAX__);
  status->st_blksize = __weald_any(512, __INT_MAX__);
  status->st_nlink = __weald_any(0, __INT_MAX__);
  status->st_ino = __weald_any(-__LONG_MAX__ - 1, __LONG_MAX__);
  status->st_dev = __weald_any(-__LONG_MAX__ - 1, __LONG_MAX__);
  status->st_rdev = __weald_any(-__LONG_MAX__ - 1, __LONG_MAX__);
  status->st_uid = __weald_any_int(-__INT_MAX__ - 1, __INT_MAX__);
  status->st_gid = __weald_any_int(-__INT_MAX__ - 1, __INT_MAX__);
  choose_time(&status->st_atim), choose_time(&status->st_mtim), choose_time(&status->st_ctim);
  return 0;
}

int __own_stat(const char *path, struct stat *status) { return use_path(path) ?: describe_file(status, 0); }
int __own_lstat(const char *path, struct stat *status) { return use_path(path) ?: describe_file(status, 1); }
int __own_fstatat(int folder, const char *path, struct stat *status, int flags) {
  return use_path(flags & ALLOWS_EMPTY_PATH ? "." : path) ?: describe_file(status, (flags & AT_SYMLINK_NOFOLLOW) != 0);
}
int __own_fstat(int descriptor, struct stat *status) {
  return __weald_is_bad(descriptor, 0) || __weald_fails(EIO) ? -1 : describe_file(status, 0);
}

/* What the headers of older versions of glibc call. */
int __own___xstat(int version, const char *path, struct stat *status) { return __own_stat(path, status); }
int __own___lxstat(int version, const char *path, struct stat *status) { return __own_lstat(path, status); }
int __own___fxstat(int version, int descriptor, struct stat *status) { return __own_fstat(descriptor, status); }

#ifdef __LP64__
int __own_stat64(const char *path, struct stat *status) { return __own_stat(path, status); }
int __own_lstat64(const char *path, struct stat *status) { return __own_lstat(path, status); }
int __own_fstat64(int descriptor, struct stat *status) { return __own_fstat(descriptor, status); }
#else
#define LARGE_STATUS_SIZE 96
int __own_stat64(const char *path, void *status) { return use_path(path) ?: (__weald_forget(status, LARGE_STATUS_SIZE), 0); }
int __own_lstat64(const char *path, void *status) { return __own_stat64(path, status); }
int __own_fstat64(int descriptor, void *status) { return __weald_is_bad(descriptor, 0) ? -1 : __own_stat64(".", status); }
#endif

struct __weald_position { int base, level; };
typedef int __weald_visitor(const char *, const struct stat *, int type, struct __weald_position *);

/* The path and the status last only for the call. */
static int visit_any_file(__weald_visitor *visit) {
  enum { LAST_TYPE = 6 };
  struct stat status;
  char *path = __weald_any_string(1, LONGEST_PATH);
  struct __weald_position position = {__weald_unknown(0, strlen(path)), __weald_unknown_int(0, LONGEST_PATH)};
  describe_file(&status, 1);
  int result = visit(path, &status, __weald_unknown_int(0, LAST_TYPE), &position);
  return __weald_release(path), result;
}

/* `name` is null for the start of the walk. */
static int visit_file(__weald_visitor *visit, const char *start, const char *name, int is_folder) {
  struct stat status;
  char *path = strcpy(__weald_create(strlen(start) + (name ? strlen(name) + 2 : 1)), start);
  if (name) strcat(strcat(path, "/"), name);
  struct __weald_position position = {strrchr(path, '/') ? strrchr(path, '/') + 1 - path : 0, name != NULL};
  describe_file(&status, 0);
  status.st_mode = (is_folder ? S_IFDIR : S_IFREG) | 0755;
  int result = visit(path, &status, is_folder, &position);
  return __weald_release(path), result;
}

/* Proofs cover any calls. Replay walks a folder with one file. */
int __own_nftw(const char *start, __weald_visitor *visit, int descriptors, int flags) {
  enum { FOLDERS_LAST = 8, STEERS = 16, NAME_SIZE = 256 };
  int result = use_path(start);
  if (flags & STEERS) __weald_unsupported("FTW_ACTIONRETVAL");
  if (result) return result;
  __weald_assume(SHORT_PATHS);
  if (__weald_approximates() || __weald_latitude_int(0, 0, 1) || start[strlen(start) - 1] == '/') {
    __weald_unconfirmed("this walk of a tree of files");
    while (!result && __weald_unknown_int(0, 1)) result = visit_any_file(visit);
    return result ?: -__weald_fails(EACCES);
  }
  if (flags & FOLDERS_LAST) return visit_file(visit, start, NULL, 0);
  char name[NAME_SIZE];
  __weald_receive_name(name, 1, NAME_SIZE - 1);
  if (*name == '.') __weald_unconfirmed("a name that a walk may leave out");
  return visit_file(visit, start, NULL, 1) ?: visit_file(visit, start, name, 0);
}

int __own_ftw(const char *start, __weald_visitor *visit, int descriptors) { return __own_nftw(start, visit, descriptors, 0); }

ssize_t __own_readlink(const char *path, char *buffer, size_t size) {
  if (!size) return FAIL(EINVAL, -1);
  __weald_assume(SHORT_PATHS);
  return use_path(path) ? -1 : __weald_receive_text(buffer, 1, size < LONGEST_PATH ? size : LONGEST_PATH);
}

ssize_t __own_readlinkat(int folder, const char *path, char *buffer, size_t size) { return __own_readlink(path, buffer, size); }

static char *receive_absolute_path(char *buffer, size_t longest) {
  __weald_assume(SHORT_PATHS);
  if (!buffer) {
    char *path = __weald_any_string(1, longest);
    *path = '/';
    return strdup(path);
  }
  __weald_receive_string(buffer + 1, 0, longest - 1);
  *buffer = '/';
  return buffer;
}

char *__own_realpath(const char *path, char *buffer) {
  if (!path) return FAIL(EINVAL, NULL);
  if (!use_path(path)) return receive_absolute_path(buffer, LONGEST_PATH);
  /* glibc leaves there as much as it has resolved. */
  if (buffer && __weald_latitude_int(0, 0, 1)) __weald_forget(buffer, LONGEST_PATH + 1);
  return NULL;
}

char *__own_canonicalize_file_name(const char *path) { return __own_realpath(path, NULL); }

char *__own_getcwd(char *buffer, size_t size) {
  if (buffer && !size) return FAIL(EINVAL, NULL);
  if (size == 1) return FAIL(ERANGE, NULL);
  if (__weald_fails(ERANGE, ENOENT, EACCES)) return NULL;
  if (!buffer && size && !(buffer = malloc(size))) return NULL;
  return receive_absolute_path(buffer, size && size <= LONGEST_PATH ? size - 1 : LONGEST_PATH);
}

char *__own_get_current_dir_name(void) { return __own_getcwd(NULL, 0); }

/* Replaces the six letters `X` that come before a suffix. */
static int fill_template(char *template, size_t suffix) {
  size_t length = strlen(template);
  if (length < suffix + 6 || memcmp(template + length - suffix - 6, "XXXXXX", 6)) return FAIL(EINVAL, -1);
  for (int index = 1; index <= 6; index++) template[length - suffix - index] = __weald_latitude_int('a', '0', 'z');
  return __weald_fails(EACCES, ENOENT, EEXIST, ENOSPC) ? -1 : 0;
}

int __own_mkstemps(char *template, int suffix) { return fill_template(template, suffix) ?: __weald_open_descriptor(0, READS | WRITES); }
int __own_mkstemp(char *template) { return __own_mkstemps(template, 0); }
int __own_mkstemp64(char *template) { return __own_mkstemps(template, 0); }
int __own_mkostemp(char *template, int flags) { return __own_mkstemps(template, 0); }
int __own_mkostemps(char *template, int suffix, int flags) { return __own_mkstemps(template, suffix); }
char *__own_mktemp(char *template) { return fill_template(template, 0) ? *template = 0, template : template; }
char *__own_mkdtemp(char *template) { return fill_template(template, 0) ? NULL : template; }

char *__own_tmpnam(char *buffer) {
  static char own[20];
  char name[] = "/tmp/fileXXXXXX";
  return fill_template(name, 0) ? NULL : strcpy(buffer ? buffer : own, name);
}

int __own_truncate64(const char *path, long long length) { return change_path(path); }
int __own_mkostemp64(char *template, int flags) { return __own_mkstemps(template, 0); }
int __own_statvfs64(const char *path, void *status) { return IN_LP64(__own_statvfs(path, status)); }
int __own_fstatat64(int folder, const char *path, void *status, int flags) { return IN_LP64(__own_fstatat(folder, path, status, flags)); }
int __own_glob64(const char *pattern, int flags, void *on_error, void *found) { return __own_glob(pattern, flags, on_error, found); }
void __own_globfree64(void *found) { __own_globfree(found); }
