#ifndef _DIRENT_H
#define _DIRENT_H 1
#include <sys/types.h>
typedef struct __dirstream DIR;
struct dirent { ino_t d_ino; off_t d_off; unsigned short d_reclen; unsigned char d_type; char d_name[256]; };
enum { DT_UNKNOWN, DT_FIFO, DT_CHR, DT_DIR = 4, DT_BLK = 6, DT_REG = 8, DT_LNK = 10, DT_SOCK = 12 };
DIR *opendir(const char *);
struct dirent *readdir(DIR *);
int closedir(DIR *);
DIR *fdopendir(int);
void rewinddir(DIR *);
int dirfd(DIR *), alphasort(const struct dirent **, const struct dirent **);
int scandir(const char *, struct dirent ***, int (*)(const struct dirent *), int (*)(const struct dirent **, const struct dirent **));
#ifdef _GNU_SOURCE
struct dirent64 *readdir64(DIR *);
#endif
#endif
