#ifndef _STDIO_H
#define _STDIO_H 1
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef long off_t;
typedef __builtin_va_list va_list;
typedef struct _IO_FILE { long __words[__SIZEOF_LONG__ == 8 ? 27 : 37]; } FILE;
typedef struct { long __position; int __state[2]; } fpos_t;
extern FILE *stdin, *stdout, *stderr;
#define NULL ((void *)0)
#define EOF (-1)
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
int printf(const char *, ...);
int fprintf(FILE *, const char *, ...);
int dprintf(int, const char *, ...);
int sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...);
int vprintf(const char *, va_list);
int vfprintf(FILE *, const char *, va_list);
int vsprintf(char *, const char *, va_list);
int vsnprintf(char *, size_t, const char *, va_list);
int scanf(const char *, ...);
int fscanf(FILE *, const char *, ...);
int sscanf(const char *, const char *, ...);
int puts(const char *), fputs(const char *, FILE *);
int putchar(int), putc(int, FILE *), fputc(int, FILE *);
int getchar(void), getc(FILE *), fgetc(FILE *), ungetc(int, FILE *);
char *fgets(char *, int, FILE *);
ssize_t getline(char **, size_t *, FILE *);
size_t fread(void *, size_t, size_t, FILE *);
size_t fwrite(const void *, size_t, size_t, FILE *);
FILE *fopen(const char *, const char *), *fdopen(int, const char *), *tmpfile(void);
FILE *freopen(const char *, const char *, FILE *), *popen(const char *, const char *);
int fclose(FILE *), fflush(FILE *), feof(FILE *), ferror(FILE *), fileno(FILE *), fseek(FILE *, long, int);
long ftell(FILE *);
void rewind(FILE *), clearerr(FILE *), setbuf(FILE *, char *), perror(const char *);
int setvbuf(FILE *, char *, int, size_t), remove(const char *), rename(const char *, const char *);
int vdprintf(int, const char *, va_list), vscanf(const char *, va_list), vfscanf(FILE *, const char *, va_list);
int vsscanf(const char *, const char *, va_list);
ssize_t getdelim(char **, size_t *, int, FILE *);
int pclose(FILE *), fseeko(FILE *, off_t, int), fgetpos(FILE *, fpos_t *), fsetpos(FILE *, const fpos_t *);
off_t ftello(FILE *);
char *tmpnam(char *), *ctermid(char *);
void setbuffer(FILE *, char *, size_t), setlinebuf(FILE *), flockfile(FILE *), funlockfile(FILE *);
int getc_unlocked(FILE *), getchar_unlocked(void), putc_unlocked(int, FILE *), putchar_unlocked(int);
FILE *fmemopen(void *, size_t, const char *), *open_memstream(char **, size_t *);
size_t fread_unlocked(void *, size_t, size_t, FILE *), fwrite_unlocked(const void *, size_t, size_t, FILE *);
#ifdef _GNU_SOURCE
int asprintf(char **, const char *, ...), vasprintf(char **, const char *, va_list);
char *fgets_unlocked(char *, int, FILE *);
FILE *fopen64(const char *, const char *), *freopen64(const char *, const char *, FILE *), *tmpfile64(void);
__INT64_TYPE__ ftello64(FILE *);
#endif
#endif
