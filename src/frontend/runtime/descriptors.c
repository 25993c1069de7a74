/* Input and output through descriptors. */
#include <fcntl.h>
#include <stdarg.h>
#include <weald/world.h>

struct __weald_vector { void *base; size_t length; };
struct __weald_watch { int descriptor; short wanted, found; };

static int fails_on_descriptor(int descriptor) { return __weald_is_bad(descriptor, 0) || __weald_fails(EIO, EINVAL) ? -1 : 0; }

int __own_open(const char *path, int flags, ...) {
  __weald_string(path);
  if (__weald_fails(ENOENT, EINTR, EACCES, EEXIST, ENOTDIR, EISDIR, EMFILE)) return -1;
  return *path ? __weald_open_descriptor(0, (flags & O_ACCMODE) + 1) : FAIL(ENOENT, -1);
}

int __own_open64(const char *path, int flags, ...) { return __own_open(path, flags); }
int __own_creat64(const char *path, unsigned mode) { return __own_open(path, O_WRONLY); }
int __own_openat(int folder, const char *path, int flags, ...) { return IS_BAD_FOLDER(folder, path) ? -1 : __own_open(path, flags); }
int __own_openat64(int folder, const char *path, int flags, ...) { return __own_openat(folder, path, flags); }
int __own_creat(const char *path, unsigned mode) { return __own_open(path, O_WRONLY); }

/* The descriptor is gone even if the call fails. */
int __own_close(int descriptor) {
  if (__weald_is_bad(descriptor, 0)) return -1;
  __weald_close_descriptor(descriptor);
  return __weald_fails(EIO, EINTR) ? -1 : 0;
}

ssize_t __own_read(int descriptor, void *buffer, size_t size) {
  if (__weald_is_bad(descriptor, READS) || __weald_fails(EIO, EINTR, EAGAIN, EISDIR)) return -1;
  return __weald_receive(buffer, 0, size);
}

ssize_t __own_write(int descriptor, const void *data, size_t size) {
  if (__weald_is_bad(descriptor, WRITES)) return -1;
  __weald_readable(data, size);
  if (__weald_fails(ENOSPC, EINTR, EIO, EAGAIN, EPIPE)) return -1;
  return size ? size - __weald_any(0, size - 1) : 0;
}

ssize_t __own_pread64(int descriptor, void *buffer, size_t size, long long at) {
  return at < 0 ? FAIL(EINVAL, -1) : __own_read(descriptor, buffer, size);
}

ssize_t __own_pwrite64(int descriptor, const void *data, size_t size, long long at) {
  return at < 0 ? FAIL(EINVAL, -1) : __own_write(descriptor, data, size);
}

ssize_t __own_pread(int descriptor, void *buffer, size_t size, long at) { return __own_pread64(descriptor, buffer, size, at); }
ssize_t __own_pwrite(int descriptor, const void *data, size_t size, long at) { return __own_pwrite64(descriptor, data, size, at); }

static int is_bad_count(int parts) {
  enum { MOST_PARTS = 1024 };
  return parts < 0 || (parts > MOST_PARTS && __weald_latitude_int(1, 0, 1)) ? FAIL(EINVAL, 1) : 0;
}

ssize_t __own_readv(int descriptor, const struct __weald_vector *parts, int count) {
  if (__weald_is_bad(descriptor, READS) || is_bad_count(count) || __weald_fails(EIO, EINTR, EAGAIN)) return -1;
  size_t total = 0;
  for (int index = 0; index < count; index++) {
    size_t length = __weald_receive(parts[index].base, 0, parts[index].length);
    total += length;
    if (length < parts[index].length) break;
  }
  return total;
}

ssize_t __own_writev(int descriptor, const struct __weald_vector *parts, int count) {
  if (__weald_is_bad(descriptor, WRITES) || is_bad_count(count)) return -1;
  size_t total = 0;
  for (int index = 0; index < count; index++) {
    __weald_readable(parts[index].base, parts[index].length);
    total += parts[index].length;
  }
  if (__weald_fails(ENOSPC, EINTR, EIO, EAGAIN, EPIPE)) return -1;
  return total ? total - __weald_any(0, total - 1) : 0;
}

ssize_t __own_preadv(int descriptor, const void *parts, int count, long at) {
  return at < 0 ? FAIL(EINVAL, -1) : __own_readv(descriptor, parts, count);
}

ssize_t __own_pwritev(int descriptor, const void *parts, int count, long at) {
  return at < 0 ? FAIL(EINVAL, -1) : __own_writev(descriptor, parts, count);
}

ssize_t __own_sendfile(int to, int from, long *at, size_t size) {
  enum { MOST_AT_ONCE = 0x7ffff000 };
  if (__weald_is_bad(from, READS) || __weald_is_bad(to, WRITES) || __weald_fails(EIO, EINVAL, EAGAIN, ENOSPC)) return -1;
  ssize_t count = __weald_any(0, size < MOST_AT_ONCE ? size : MOST_AT_ONCE);
  if (at && (*at < 0 || *at > __LONG_MAX__ - count)) return FAIL(EINVAL, -1);
  if (at) *at += count;
  return count;
}

int __own_vdprintf(int descriptor, const char *format, va_list list) {
  int length = __weald_vformat(format, list);
  return __weald_is_bad(descriptor, WRITES) || __weald_fails(ENOSPC, EIO, EPIPE) ? -1 : length;
}

int __own_dprintf(int descriptor, const char *format, ...) { ARGUMENTS_AFTER(format); return __own_vdprintf(descriptor, format, list); }

long long __own_lseek64(int descriptor, long long offset, int whence) {
  if (__weald_is_bad(descriptor, 0) || __weald_fails(ESPIPE, EINVAL)) return -1;
  if (whence != SEEK_CUR || offset < 0) __weald_move_descriptor(descriptor);
  if (whence == SEEK_SET) return offset < 0 ? FAIL(EINVAL, -1) : offset;
  return whence == SEEK_END && offset <= 0 ? __weald_result(0, __LONG_MAX__) : __weald_unknown(0, __LONG_MAX__);
}

long __own_lseek(int descriptor, long offset, int whence) { return __own_lseek64(descriptor, offset, whence); }

static int copy_descriptor(int descriptor, int least, int is_exact) {
  if (least < 0) return FAIL(EBADF, -1);
  return __weald_is_bad(descriptor, 0) || __weald_fails(EMFILE) ? -1 : __weald_copy_descriptor(descriptor, least, is_exact);
}

int __own_dup(int descriptor) { return copy_descriptor(descriptor, 0, 0); }
int __own_dup2(int descriptor, int copy) { return copy_descriptor(descriptor, copy, 1); }
int __own_dup3(int descriptor, int copy, int flags) { return descriptor == copy ? FAIL(EINVAL, -1) : __own_dup2(descriptor, copy); }

int __own_pipe(int *ends) {
  if (__weald_fails(EMFILE, ENFILE)) return -1;
  ends[0] = __weald_open_descriptor(0, READS | HAS_KNOWN_CONTENT);
  ends[1] = __weald_open_descriptor(0, WRITES);
  return 0;
}

int __own_pipe2(int *ends, int flags) { return __own_pipe(ends); }

static int control(int descriptor, int command, va_list list) {
  switch (command) {
  case F_DUPFD: case F_DUPFD_CLOEXEC: return copy_descriptor(descriptor, va_arg(list, int), 0);
  case F_GETFD: return __weald_is_bad(descriptor, 0) ? -1 : __weald_unknown_int(0, FD_CLOEXEC);
  case F_GETFL: return fails_on_descriptor(descriptor) ?: __weald_unknown_int(0, __INT_MAX__);
  case F_SETFD: case F_SETFL: break;
  case F_GETLK: __weald_forget(va_arg(list, void *), sizeof(struct flock)); break;
  case F_SETLK: case F_SETLKW: __weald_readable(va_arg(list, void *), sizeof(struct flock)); break;
  default: __weald_unsupported("this command of `fcntl`");
  }
  return fails_on_descriptor(descriptor);
}

int __own_fcntl(int descriptor, int command, ...) { ARGUMENTS_AFTER(command); return control(descriptor, command, list); }
int __own_fcntl64(int descriptor, int command, ...) { ARGUMENTS_AFTER(command); return control(descriptor, command, list); }
int __own_fsync(int descriptor) { return fails_on_descriptor(descriptor); }
int __own_fdatasync(int descriptor) { return fails_on_descriptor(descriptor); }
int __own_syncfs(int descriptor) { return fails_on_descriptor(descriptor); }
int __own_ftruncate(int descriptor, long length) { return fails_on_descriptor(descriptor); }
int __own_ftruncate64(int descriptor, long long length) { return fails_on_descriptor(descriptor); }
int __own_fchmod(int descriptor, unsigned mode) { return fails_on_descriptor(descriptor); }
int __own_fchown(int descriptor, unsigned user, unsigned group) { return fails_on_descriptor(descriptor); }
int __own_fchdir(int descriptor) { return fails_on_descriptor(descriptor); }
int __own_flock(int descriptor, int operation) { return fails_on_descriptor(descriptor); }
int __own_lockf(int descriptor, int command, long length) { return fails_on_descriptor(descriptor); }
int __own_lockf64(int descriptor, int command, long long length) { return fails_on_descriptor(descriptor); }
int __own_posix_fadvise64(int descriptor, long long at, long long length, int advice) { return __weald_result_int(0, ESPIPE); }
int __own_posix_fadvise(int descriptor, long at, long length, int advice) { return __weald_result_int(0, ESPIPE); }

/* It gives the code, and leaves `errno` alone. */
int __own_posix_fallocate(int descriptor, long at, long length) {
  int before = errno, is_empty = at < 0 || length < 0 || (!length && __weald_latitude_int(1, 0, 1));
  int code = __weald_is_bad(descriptor, is_empty ? 0 : WRITES) ? EBADF : is_empty ? EINVAL : __weald_any_int(0, 1) ? ENOSPC : 0;
  __weald_set_errno(before), __weald_disturb_errno();
  return code ? __weald_latitude_int(code, 1, 4095) : 0;
}

int __own_poll(struct __weald_watch *watches, unsigned long count, int timeout) {
  enum { ERROR_OR_HANGUP = 0x18, NOT_OPEN = 0x20 };
  __weald_writable(watches, count * sizeof *watches);
  if (__weald_fails(EINTR, ENOMEM)) return -1;
  int ready = 0;
  for (struct __weald_watch *watch = watches; watch < watches + count; watch++) {
    if (watch->descriptor < 0) watch->found = 0;
    else if (__weald_is_bad(watch->descriptor, 0) || __weald_latitude_int(0, 0, 1)) watch->found = NOT_OPEN;
    else watch->found = __weald_any_int(0, 0x7fff) & ~NOT_OPEN & (watch->wanted | ERROR_OR_HANGUP);
    ready += watch->found != 0;
  }
  if (!ready && timeout < 0) __weald_block();
  return ready;
}

static int choose_ready(unsigned long *set, int count) {
  int ready = 0;
  for (int first = 0; set && first < count; first += 8 * sizeof *set, set++)
    ready += __builtin_popcountl(*set &= __weald_any(-__LONG_MAX__ - 1, __LONG_MAX__));
  return ready;
}

int __own_select(int count, void *reading, void *writing, void *failing, long *timeout) {
  if (timeout) __weald_writable(timeout, 2 * sizeof *timeout);
  if (count < 0 || (timeout && (timeout[0] < 0 || timeout[1] < 0))) return FAIL(EINVAL, -1);
  if (__weald_fails(EINTR, ENOMEM)) return -1;
  int ready = choose_ready(reading, count);
  ready += choose_ready(writing, count);
  ready += choose_ready(failing, count);
  if (!ready && !timeout) __weald_block();
  if (timeout) timeout[0] = __weald_latitude(0, 0, __LONG_MAX__), timeout[1] = __weald_latitude(0, 0, 999999);
  return ready;
}

int __own_pselect(int count, void *reading, void *writing, void *failing, const long *timeout, const void *signals) {
  if (signals) __weald_unsupported("waiting with a mask of signals");
  if (timeout && timeout[1] > 999999999) return FAIL(EINVAL, -1);
  return __own_select(count, reading, writing, failing, timeout ? (long[]){timeout[0], timeout[1]} : NULL);
}

void *__own_mmap(void *hint, size_t size, int protection, int flags, int descriptor, long offset) {
  enum { READABLE = 1, WRITABLE = 2, FIXED = 0x10, ANONYMOUS = 0x20, PAGE = 4096 };
  if (flags & FIXED || !(protection & (READABLE | WRITABLE))) __weald_unsupported("a mapping that is fixed or has no access");
  if (!size || size > __PTRDIFF_MAX__) return FAIL(size ? ENOMEM : EINVAL, (void *)-1);
  if ((!(flags & ANONYMOUS) && __weald_is_bad(descriptor, 0)) || __weald_fails(ENOMEM)) return (void *)-1;
  void *pages = __weald_map((size + PAGE - 1) & -PAGE);
  if (!(flags & ANONYMOUS)) __weald_assume(WHOLE_FILE), __weald_forget(pages, __weald_size(pages));
  if (!(protection & WRITABLE)) __weald_protect(pages);
  return pages;
}

void *__own_mmap64(void *hint, size_t size, int protection, int flags, int descriptor, long long offset) {
  return __own_mmap(hint, size, protection, flags, descriptor, offset);
}

int __own_munmap(void *pages, size_t size) {
  if (!size || ((size + 4095) & -4096) != __weald_size(pages)) __weald_unsupported("unmapping anything but one whole mapping");
  __weald_release(pages);
  return 0;
}

int __own_msync(void *pages, size_t size, int flags) { return __weald_fails(EIO) ? -1 : 0; }
int __own_mlock(const void *bytes, size_t size) { return !bytes && size ? FAIL(ENOMEM, -1) : -__weald_fails(ENOMEM, EPERM); }
int __own_munlock(const void *bytes, size_t size) { return !bytes && size ? FAIL(ENOMEM, -1) : -MAY_FAIL(); }

enum { LAST_HINT = 3, POSIX_DONT_NEED = 4 };

static int is_within_page(const void *pages) { return (size_t)pages % 4096 != 0; }

/* glibc ignores `POSIX_MADV_DONTNEED`. */
int __own_posix_madvise(void *pages, size_t size, int advice) {
  if (advice < 0 || advice > POSIX_DONT_NEED) __weald_unconfirmed("this advice");
  return __weald_latitude_int(advice != POSIX_DONT_NEED && is_within_page(pages) ? EINVAL : 0, 0, 4095);
}

int __own_madvise(void *pages, size_t size, int advice) {
  if (advice < 0 || advice > LAST_HINT) __weald_unsupported("advice that may change memory");
  return is_within_page(pages) ? FAIL(EINVAL, -1) : -__weald_fails(EAGAIN);
}
