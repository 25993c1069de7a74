#ifndef _STDLIB_H
#define _STDLIB_H 1
#include <alloca.h>
#include <sys/types.h>
typedef __WCHAR_TYPE__ wchar_t;
typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;
#define NULL ((void *)0)
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
#define MB_CUR_MAX ((size_t)1)
void *malloc(size_t);
void *calloc(size_t, size_t);
void *realloc(void *, size_t);
void *reallocarray(void *, size_t, size_t);
void *aligned_alloc(size_t, size_t);
void *valloc(size_t);
int posix_memalign(void **, size_t, size_t);
void free(void *);
void abort(void);
void exit(int);
void _Exit(int);
void quick_exit(int);
int atexit(void (*)(void));
int at_quick_exit(void (*)(void));
int rand(void);
void srand(unsigned);
long random(void);
void srandom(unsigned);
double drand48(void);
int abs(int);
long labs(long);
long long llabs(long long);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);
int atoi(const char *);
long atol(const char *);
long long atoll(const char *);
double atof(const char *);
long strtol(const char *, char **, int);
long long strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
float strtof(const char *, char **);
double strtod(const char *, char **);
long double strtold(const char *, char **);
char *getenv(const char *);
char *realpath(const char *, char *);
int system(const char *);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
size_t mbstowcs(wchar_t *, const char *, size_t);
size_t wcstombs(char *, const wchar_t *, size_t);
int mblen(const char *, size_t), mbtowc(wchar_t *, const char *, size_t), wctomb(char *, wchar_t);
int rand_r(unsigned *), on_exit(void (*)(int, void *), void *);
long lrand48(void), mrand48(void), nrand48(unsigned short[3]), jrand48(unsigned short[3]);
double erand48(unsigned short[3]);
void srand48(long);
int setenv(const char *, const char *, int), unsetenv(const char *), putenv(char *), clearenv(void);
int mkstemp(char *), mkstemps(char *, int), getsubopt(char **, char *const *, char **);
char *mkdtemp(char *);
#ifdef _GNU_SOURCE
char *secure_getenv(const char *), *canonicalize_file_name(const char *);
void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);
#endif
long long strtoq(const char *, char **, int);
unsigned long long strtouq(const char *, char **, int);
unsigned arc4random(void), arc4random_uniform(unsigned);
char *mktemp(char *);
#endif
