/* Opening, positioning and closing streams. */
#include <stdio.h>
#include <weald/world.h>

FILE *__weald_open_stream(int descriptor, int access);
void __weald_reopen_stream(FILE *, int access), __weald_close_stream(FILE *);
int __weald_access(FILE *), __weald_descriptor_of(FILE *);
void __weald_seek(FILE *, long long offset, int whence);
long __weald_tell(FILE *);

/* The interpreter diverts a call on a stream in memory. A harness, where that is glibc's own, defines this. */
#ifndef IF_IN_MEMORY
#define IF_IN_MEMORY(file, result)
#endif

/* Zero for a mode that is invalid. */
static int access_of_mode(const char *mode) {
  int access = *mode == 'r' ? READS : *mode == 'w' || *mode == 'a' ? WRITES : 0;
  if (!access) return FAIL(EINVAL, 0);
  return __builtin_strchr(mode, '+') ? READS | WRITES : access;
}

static FILE *open_stream(int access, int whence) {
  FILE *file = __weald_open_stream(__weald_open_descriptor(0, access), access);
  __weald_seek(file, 0, whence);
  return file;
}

FILE *__own_fopen(const char *path, const char *mode) {
  int access = access_of_mode(mode);
  __weald_string(path);
  if (!access || __weald_fails(ENOENT, EACCES, EMFILE, ENOMEM, ENOTDIR)) return NULL;
  return *path ? open_stream(access, *mode == 'a' ? SEEK_END : SEEK_SET) : FAIL(ENOENT, NULL);
}

FILE *__own_fdopen(int descriptor, const char *mode) {
  int access = access_of_mode(mode);
  if (!access || __weald_is_bad(descriptor, access) || __weald_fails(ENOMEM)) return NULL;
  FILE *file = __weald_open_stream(descriptor, access);
  __weald_seek(file, 0, SEEK_CUR);
  return file;
}

FILE *__own_freopen(const char *path, const char *mode, FILE *file) {
  int access = access_of_mode(mode);
  __weald_access(file);
  if (path) __weald_string(path);
  if (!access || __weald_fails(ENOENT, EACCES)) return __weald_reopen_stream(file, 0), NULL;
  __weald_reopen_stream(file, access);
  __weald_seek(file, 0, *mode == 'a' ? SEEK_END : SEEK_SET);
  return file;
}

FILE *__own_tmpfile(void) { return __weald_fails(EMFILE, EACCES, ENOSPC) ? NULL : open_stream(READS | WRITES, SEEK_SET); }
FILE *__own_fopen64(const char *path, const char *mode) { return __own_fopen(path, mode); }
FILE *__own_freopen64(const char *path, const char *mode, FILE *file) { return __own_freopen(path, mode, file); }
FILE *__own_tmpfile64(void) { return __own_tmpfile(); }

FILE *__own_popen(const char *command, const char *mode) {
  __weald_string(command);
  if (*mode != 'r' && *mode != 'w') return FAIL(EINVAL, NULL);
  return __weald_fails(EMFILE, ENOMEM) ? NULL : open_stream(access_of_mode(mode), SEEK_CUR);
}

/* Only output that is pending can make it fail. */
int __own_fclose(FILE *file) {
  IF_IN_MEMORY(file, _IO_fclose(file));
  int has_failed = __weald_access(file) & WRITES && fflush(file);
  __weald_close_descriptor(__weald_descriptor_of(file));
  __weald_close_stream(file);
  return has_failed ? EOF : 0;
}

int __own_pclose(FILE *file) { return __own_fclose(file) || __weald_fails(ECHILD) ? -1 : __weald_result_int(0, 0xffff); }

int __own_fileno(FILE *file) {
  IF_IN_MEMORY(file, FAIL(EBADF, -1));
  return __weald_descriptor_of(file);
}

int __own_fseeko64(FILE *file, long long offset, int whence) {
  IF_IN_MEMORY(file, -(_IO_seekoff(file, offset, whence, READS | WRITES) < 0));
  __weald_access(file);
  if (whence < SEEK_SET || whence > SEEK_END || (whence == SEEK_SET && offset < 0)) return FAIL(EINVAL, -1);
  if (__weald_fails(ESPIPE)) return -1;
  __weald_seek(file, offset, whence);
  return 0;
}

int __own_fseek(FILE *file, long offset, int whence) { return __own_fseeko64(file, offset, whence); }
int __own_fseeko(FILE *file, long offset, int whence) { return __own_fseeko64(file, offset, whence); }
void __own_rewind(FILE *file) { __own_fseeko64(file, 0, SEEK_SET), clearerr(file); }

long __own_ftell(FILE *file) {
  IF_IN_MEMORY(file, _IO_ftell(file));
  return __weald_access(file), __weald_fails(ESPIPE) ? -1 : __weald_tell(file);
}

long __own_ftello(FILE *file) { return __own_ftell(file); }
long long __own_ftello64(FILE *file) { return __own_ftell(file); }

int __own_fgetpos(FILE *file, fpos_t *position) {
  __weald_access(file);
  if (__weald_fails(ESPIPE)) return -1;
  __weald_forget(position, sizeof *position);
  return 0;
}

int __own_fsetpos(FILE *file, const fpos_t *position) {
  __weald_readable(position, sizeof *position);
  /* Replay does not know where it leads, but it is a place that the run has seen. */
  return __own_fseeko64(file, -1, SEEK_CUR);
}

int __own_fgetpos64(FILE *file, void *position) { return IN_LP64(__own_fgetpos(file, position)); }
int __own_fsetpos64(FILE *file, const void *position) { return IN_LP64(__own_fsetpos(file, position)); }
