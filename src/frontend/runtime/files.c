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

static int use_path_at(int folder, const char *path) { return IS_BAD_FOLDER(folder, path) ? -1 : use_path(path); }
static int change_path_at(int folder, const char *path) { return IS_BAD_FOLDER(folder, path) ? -1 : change_path(path); }

static int change_paths_at(int from, const char *old, int to, const char *new) {
  __weald_string(old), __weald_string(new);
  if (IS_BAD_FOLDER(from, old) || change_path_at(to, new)) return -1;
  return *old ? 0 : FAIL(ENOENT, -1);
}

static int change_paths(const char *old, const char *new) { return change_paths_at(AT_FDCWD, old, AT_FDCWD, new); }

enum { ALLOWS_EMPTY_PATH = 0x1000 };

/* With that flag, an empty path stands for the descriptor itself. */
static const char *path_with(int flags, const char *path) { return flags & ALLOWS_EMPTY_PATH && !*path ? "." : path; }

enum { MICROSECONDS = 1000000, NANOSECONDS = 1000000000 };

static int is_bad_fraction(long fraction, long unit) {
  enum { OMIT = (1 << 30) - 2, NOW };
  return fraction < 0 || (fraction >= unit && !(unit == NANOSECONDS && (fraction == OMIT || fraction == NOW)));
}

static int are_bad_times(const long *times, long unit) {
  if (!times) return 0;
  __weald_readable(times, 4 * sizeof *times);
  return is_bad_fraction(times[1], unit) || is_bad_fraction(times[3], unit) ? FAIL(EINVAL, 1) : 0;
}

static int set_times(int descriptor, const long *times, long unit) {
  return -(are_bad_times(times, unit) || __weald_is_bad(descriptor, 0) || __weald_fails(EPERM, EACCES, EROFS));
}

int __own_access(const char *path, int mode) { return use_path(path); }
int __own_faccessat(int folder, const char *path, int mode, int flags) { return use_path_at(folder, path_with(flags, path)); }
int __own_euidaccess(const char *path, int mode) { return use_path(path); }
int __own_eaccess(const char *path, int mode) { return use_path(path); }
int __own_chdir(const char *path) { return use_path(path); }
int __own_chroot(const char *path) { return use_path(path); }
int __own_remove(const char *path) { return change_path(path); }
int __own_unlink(const char *path) { return change_path(path); }
int __own_unlinkat(int folder, const char *path, int flags) { return change_path_at(folder, path); }
int __own_rmdir(const char *path) { return change_path(path); }
int __own_mkdir(const char *path, unsigned mode) { return change_path(path); }
int __own_mkdirat(int folder, const char *path, unsigned mode) { return change_path_at(folder, path); }
int __own_mkfifo(const char *path, unsigned mode) { return change_path(path); }
int __own_mknod(const char *path, unsigned mode, unsigned long long device) { return change_path(path); }
int __own_chmod(const char *path, unsigned mode) { return change_path(path); }
int __own_chown(const char *path, unsigned user, unsigned group) { return change_path(path); }
int __own_lchown(const char *path, unsigned user, unsigned group) { return change_path(path); }
int __own_truncate(const char *path, long length) { return change_path(path); }
int __own_rename(const char *old, const char *new) { return change_paths(old, new); }
int __own_renameat(int from, const char *old, int to, const char *new) { return change_paths_at(from, old, to, new); }
int __own_link(const char *old, const char *new) { return change_paths(old, new); }
int __own_symlink(const char *target, const char *new) { return change_paths(target, new); }
int __own_utime(const char *path, const long *times) { return __weald_readable(times, times ? 2 * sizeof *times : 0), change_path(path); }
int __own_utimes(const char *path, const long *times) { return __weald_string(path), are_bad_times(times, MICROSECONDS) ? -1 : change_path(path); }
int __own_lutimes(const char *path, const long *times) { return __own_utimes(path, times); }
int __own_futimes(int descriptor, const long *times) { return set_times(descriptor, times, MICROSECONDS); }
int __own_futimens(int descriptor, const long *times) { return set_times(descriptor, times, NANOSECONDS); }

int __own_utimensat(int folder, const char *path, const long *times, int flags) {
  int result = change_path_at(folder, path_with(flags, path));
  return are_bad_times(times, NANOSECONDS) ? -1 : result;
}

int __own_mkfifoat(int folder, const char *path, unsigned mode) { return change_path_at(folder, path); }
int __own_mknodat(int folder, const char *path, unsigned mode, unsigned long long device) { return change_path_at(folder, path); }
int __own_fchmodat(int folder, const char *path, unsigned mode, int flags) { return change_path_at(folder, path); }
int __own_fchownat(int folder, const char *path, unsigned user, unsigned group, int flags) { return change_path_at(folder, path_with(flags, path)); }
int __own_symlinkat(const char *target, int folder, const char *new) { return change_paths_at(AT_FDCWD, target, folder, new); }
int __own_linkat(int from, const char *old, int to, const char *new, int flags) { return change_paths_at(from, path_with(flags, old), to, new); }
int __own_renameat2(int from, const char *old, int to, const char *new, unsigned flags) { return change_paths_at(from, old, to, new); }

static int describe_system(void *status) { return __weald_forget(status, sizeof(long) == 8 ? 112 : 72), 0; }

int __own_statvfs(const char *path, void *status) { return use_path(path) ?: describe_system(status); }
int __own_fstatvfs(int descriptor, void *status) { return __weald_is_bad(descriptor, 0) || __weald_fails(EIO) ? -1 : describe_system(status); }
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
  return use_path_at(folder, path_with(flags, path)) ?: describe_file(status, (flags & AT_SYMLINK_NOFOLLOW) != 0);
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

static void describe_as(struct stat *status, int type) { describe_file(status, 0), status->st_mode = type | 0755; }

static int visit_member(__weald_visitor *visit, char *path, const char *name, struct __weald_position *position) {
  enum { IS_FILE };
  struct stat status;
  size_t length = strlen(path);
  path[length] = '/', strcpy(path + length + 1, name);
  *position = (struct __weald_position){length + 1, 1};
  describe_as(&status, S_IFREG);
  int result = visit(path, &status, IS_FILE, position);
  return path[length] = 0, result;
}

/* As in glibc, one buffer has all paths, and the folder's status outlasts the visit of its member. */
static int walk_folder(__weald_visitor *visit, const char *start, int is_folder_last) {
  enum { IS_FOLDER = 1, IS_FINISHED_FOLDER = 5, NAME_SIZE = 256 };
  char name[NAME_SIZE];
  size_t length = __weald_receive_name(name, 1, NAME_SIZE - 1);
  if (*name == '.') __weald_unconfirmed("a name that a walk may leave out");
  char *path = strcpy(__weald_create(strlen(start) + length + 2), start), *slash = strrchr(path, '/');
  struct __weald_position first = {slash ? slash + 1 - path : 0, 0}, position = first;
  struct stat status;
  describe_as(&status, S_IFDIR);
  int result = is_folder_last ? 0 : visit(path, &status, IS_FOLDER, &position);
  if (!result) result = visit_member(visit, path, name, &position);
  if (!result && is_folder_last) position = first, result = visit(path, &status, IS_FINISHED_FOLDER, &position);
  return __weald_release(path), result;
}

/* Proofs cover any calls. Replay walks a folder with one file. */
int __own_nftw(const char *start, __weald_visitor *visit, int descriptors, int flags) {
  enum { FOLDERS_LAST = 8, STEERS = 16 };
  int result = use_path(start);
  if (flags & STEERS) __weald_unsupported("FTW_ACTIONRETVAL");
  if (result) return result;
  __weald_assume(SHORT_PATHS);
  if (__weald_approximates() || __weald_latitude_int(0, 0, 1) || start[strlen(start) - 1] == '/') {
    __weald_unconfirmed("this walk of a tree of files");
    while (!result && __weald_unknown_int(0, 1)) result = visit_any_file(visit);
    return result ?: -__weald_fails(EACCES);
  }
  return walk_folder(visit, start, flags & FOLDERS_LAST);
}

int __own_ftw(const char *start, __weald_visitor *visit, int descriptors) { return __own_nftw(start, visit, descriptors, 0); }

ssize_t __own_readlink(const char *path, char *buffer, size_t size) {
  if (!size) return FAIL(EINVAL, -1);
  __weald_assume(SHORT_PATHS);
  return use_path(path) ? -1 : __weald_receive_text(buffer, 1, size < LONGEST_PATH ? size : LONGEST_PATH);
}

ssize_t __own_readlinkat(int folder, const char *path, char *buffer, size_t size) {
  return IS_BAD_FOLDER(folder, path) ? -1 : __own_readlink(path, buffer, size);
}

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
static int fill_template(char *template, int suffix) {
  size_t length = strlen(template);
  if (suffix < 0 || length < suffix + 6ul || memcmp(template + length - suffix - 6, "XXXXXX", 6)) return FAIL(EINVAL, -1);
  for (int index = 1; index <= 6; index++) template[length - suffix - index] = __weald_latitude_int('a', '-', 'z');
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
