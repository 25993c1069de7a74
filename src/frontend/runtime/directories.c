/* A `DIR` holds the one entry that it has read last. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <weald/world.h>

/* The interpreter knows this tag, and warns of such an object that is left at the end. */
struct __weald_opened { int descriptor, has_ended; struct dirent entry; };

static struct __weald_opened *open_folder(int descriptor) {
  struct __weald_opened *folder = __weald_create(sizeof *folder);
  folder->descriptor = descriptor;
  return folder;
}

void *__own_opendir(const char *path) {
  __weald_string(path);
  if (__weald_fails(ENOENT, EACCES, ENOTDIR, EMFILE, ENOMEM)) return NULL;
  return *path ? open_folder(__weald_open_descriptor(0, READS)) : FAIL(ENOENT, NULL);
}

void *__own_fdopendir(int descriptor) {
  return __weald_is_bad(descriptor, 0) || __weald_fails(ENOTDIR, ENOMEM) ? NULL : open_folder(descriptor);
}

struct dirent *__own_readdir(struct __weald_opened *folder) {
  struct dirent *entry = &folder->entry;
  if (folder->has_ended || __weald_fails(EIO) || (folder->has_ended = __weald_any_int(0, 1))) return NULL;
  entry->d_ino = __weald_any(-__LONG_MAX__ - 1, __LONG_MAX__);
  entry->d_off = __weald_unknown(-__LONG_MAX__ - 1, __LONG_MAX__);
  entry->d_reclen = __weald_unknown_int(0, 0xffff);
  /* Each digit is a type. */
  entry->d_type = 0xCA621048 >> 4 * __weald_any_int(0, 7) & 15;
  __weald_receive_name(entry->d_name, 1, sizeof entry->d_name - 1);
  entry->d_name[sizeof entry->d_name - 1] = 0;
  return entry;
}

struct dirent *__own_readdir64(struct __weald_opened *folder) { return IN_LP64(__own_readdir(folder)); }
void __own_rewinddir(struct __weald_opened *folder) { folder->has_ended = 0; }
int __own_dirfd(struct __weald_opened *folder) { return folder->descriptor; }

/* glibc refuses null, while POSIX asks for an open stream. */
int __own_closedir(struct __weald_opened *folder) {
  if (!folder && __weald_latitude_int(1, 0, 1)) return FAIL(EINVAL, -1);
  __weald_close_descriptor(folder->descriptor);
  __weald_release(folder);
  return 0;
}

int __own_alphasort(const struct dirent **left, const struct dirent **right) { return strcmp((*left)->d_name, (*right)->d_name); }
int __own_versionsort(const struct dirent **left, const struct dirent **right) { return strverscmp((*left)->d_name, (*right)->d_name); }

int __own_scandir(const char *path, struct dirent ***result, int (*wants)(const struct dirent *), int (*compare)(const void *, const void *)) {
  struct __weald_opened *folder = __own_opendir(path);
  struct dirent **entries = NULL, **longer, *entry;
  int count = 0;
  if (!folder) return -1;
  while ((entry = __own_readdir(folder))) {
    if (wants && !wants(entry)) continue;
    if ((longer = realloc(entries, (count + 1) * sizeof *entries))) entries = longer;
    if (!longer || !(entries[count] = malloc(sizeof *entry))) {
      while (count) free(entries[--count]);
      return free(entries), __own_closedir(folder), -1;
    }
    *entries[count++] = *entry;
  }
  __own_closedir(folder);
  if (compare) qsort(entries, count, sizeof *entries, compare);
  *result = entries;
  return count;
}

int __own_alphasort64(const struct dirent **left, const struct dirent **right) { return IN_LP64(__own_alphasort(left, right)); }
int __own_scandir64(const char *path, void *result, void *wants, void *compare) { return IN_LP64(__own_scandir(path, result, wants, compare)); }
