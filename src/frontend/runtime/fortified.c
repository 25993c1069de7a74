/* What the headers call under _FORTIFY_SOURCE. Each is the plain function, so an overflow is a violation where glibc
   would abort. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>
#include <weald/model.h>

size_t strlcpy(char *, const char *, size_t), strlcat(char *, const char *, size_t);
ssize_t recv(int, void *, size_t, int), recvfrom(int, void *, size_t, int, void *, unsigned *);
int poll(void *, unsigned long, int);
char *gets(char *);
void vsyslog(int, const char *, va_list);

void *__own___memcpy_chk(void *to, const void *from, size_t size, size_t room) { return memcpy(to, from, size); }
void *__own___memmove_chk(void *to, const void *from, size_t size, size_t room) { return memmove(to, from, size); }
void *__own___mempcpy_chk(void *to, const void *from, size_t size, size_t room) { return mempcpy(to, from, size); }
void *__own___memset_chk(void *to, int byte, size_t size, size_t room) { return memset(to, byte, size); }
void __own___explicit_bzero_chk(void *to, size_t size, size_t room) { explicit_bzero(to, size); }
char *__own___strcpy_chk(char *to, const char *from, size_t room) { return strcpy(to, from); }
char *__own___stpcpy_chk(char *to, const char *from, size_t room) { return stpcpy(to, from); }
char *__own___strcat_chk(char *to, const char *from, size_t room) { return strcat(to, from); }
char *__own___strncpy_chk(char *to, const char *from, size_t size, size_t room) { return strncpy(to, from, size); }
char *__own___stpncpy_chk(char *to, const char *from, size_t size, size_t room) { return stpncpy(to, from, size); }
char *__own___strncat_chk(char *to, const char *from, size_t size, size_t room) { return strncat(to, from, size); }
size_t __own___strlcpy_chk(char *to, const char *from, size_t size, size_t room) { return strlcpy(to, from, size); }
size_t __own___strlcat_chk(char *to, const char *from, size_t size, size_t room) { return strlcat(to, from, size); }
wchar_t *__own___wmemcpy_chk(wchar_t *to, const wchar_t *from, size_t count, size_t room) { return wmemcpy(to, from, count); }
wchar_t *__own___wmemmove_chk(wchar_t *to, const wchar_t *from, size_t count, size_t room) { return wmemmove(to, from, count); }
wchar_t *__own___wmemset_chk(wchar_t *to, wchar_t unit, size_t count, size_t room) { return wmemset(to, unit, count); }
wchar_t *__own___wcscpy_chk(wchar_t *to, const wchar_t *from, size_t room) { return wcscpy(to, from); }
wchar_t *__own___wcscat_chk(wchar_t *to, const wchar_t *from, size_t room) { return wcscat(to, from); }
wchar_t *__own___wcsncpy_chk(wchar_t *to, const wchar_t *from, size_t count, size_t room) { return wcsncpy(to, from, count); }
wchar_t *__own___wcsncat_chk(wchar_t *to, const wchar_t *from, size_t count, size_t room) { return wcsncat(to, from, count); }
size_t __own___mbstowcs_chk(wchar_t *to, const char *from, size_t count, size_t room) { return mbstowcs(to, from, count); }
size_t __own___wcstombs_chk(char *to, const wchar_t *from, size_t count, size_t room) { return wcstombs(to, from, count); }
ssize_t __own___read_chk(int descriptor, void *to, size_t size, size_t room) { return read(descriptor, to, size); }
ssize_t __own___pread_chk(int descriptor, void *to, size_t size, long at, size_t room) { return pread(descriptor, to, size, at); }
ssize_t __own___readlink_chk(const char *path, char *to, size_t size, size_t room) { return readlink(path, to, size); }
char *__own___getcwd_chk(char *to, size_t size, size_t room) { return getcwd(to, size); }
char *__own___realpath_chk(const char *path, char *to, size_t room) { return realpath(path, to); }
int __own___gethostname_chk(char *to, size_t size, size_t room) { return gethostname(to, size); }
int __own___poll_chk(void *watches, unsigned long count, int timeout, size_t room) { return poll(watches, count, timeout); }
char *__own___gets_chk(char *to, size_t room) { return gets(to); }
char *__own___fgets_chk(char *to, size_t room, int size, FILE *file) { return fgets(to, size, file); }
size_t __own___fread_chk(void *to, size_t room, size_t each, size_t count, FILE *file) { return fread(to, each, count, file); }
ssize_t __own___recv_chk(int socket, void *to, size_t size, size_t room, int flags) { return recv(socket, to, size, flags); }

ssize_t __own___recvfrom_chk(int socket, void *to, size_t size, size_t room, int flags, void *address, unsigned *length) {
  return recvfrom(socket, to, size, flags, address, length);
}

int __own___open_2(const char *path, int flags) { return open(path, flags); }
int __own___open64_2(const char *path, int flags) { return open(path, flags); }
int __own___openat_2(int folder, const char *path, int flags) { return openat(folder, path, flags); }
long __own___fdelt_chk(long descriptor) { return descriptor / (8 * (long)sizeof(long)); }

int __own___vprintf_chk(int level, const char *format, va_list list) {
  return vprintf(format, list);
}

int __own___printf_chk(int level, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  return vprintf(format, list);
}

int __own___vfprintf_chk(FILE *file, int level, const char *format, va_list list) {
  return vfprintf(file, format, list);
}

int __own___fprintf_chk(FILE *file, int level, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  return vfprintf(file, format, list);
}

int __own___vdprintf_chk(int descriptor, int level, const char *format, va_list list) {
  return vdprintf(descriptor, format, list);
}

int __own___dprintf_chk(int descriptor, int level, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  return vdprintf(descriptor, format, list);
}

int __own___vsprintf_chk(char *to, int level, size_t room, const char *format, va_list list) {
  return vsprintf(to, format, list);
}

int __own___sprintf_chk(char *to, int level, size_t room, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  return vsprintf(to, format, list);
}

int __own___vsnprintf_chk(char *to, size_t size, int level, size_t room, const char *format, va_list list) {
  return vsnprintf(to, size, format, list);
}

int __own___snprintf_chk(char *to, size_t size, int level, size_t room, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  return vsnprintf(to, size, format, list);
}

int __own___vasprintf_chk(char **to, int level, const char *format, va_list list) {
  return vasprintf(to, format, list);
}

int __own___asprintf_chk(char **to, int level, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  return vasprintf(to, format, list);
}

void __own___vsyslog_chk(int priority, int level, const char *format, va_list list) {
  vsyslog(priority, format, list);
}

void __own___syslog_chk(int priority, int level, const char *format, ...) {
  ARGUMENTS_AFTER(format);
  vsyslog(priority, format, list);
}
