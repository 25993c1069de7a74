#ifndef _WCHAR_H
#define _WCHAR_H 1
typedef __SIZE_TYPE__ size_t;
typedef __WCHAR_TYPE__ wchar_t;
typedef unsigned wint_t;
typedef struct { int __state[2]; } mbstate_t;
#define NULL ((void *)0)
#define WEOF 0xffffffffu
#define WCHAR_MIN (-__WCHAR_MAX__ - 1)
#define WCHAR_MAX __WCHAR_MAX__
size_t wcslen(const wchar_t *);
int wcscmp(const wchar_t *, const wchar_t *), wcsncmp(const wchar_t *, const wchar_t *, size_t);
wchar_t *wcscpy(wchar_t *, const wchar_t *), *wcsncpy(wchar_t *, const wchar_t *, size_t);
wchar_t *wcscat(wchar_t *, const wchar_t *), *wcsncat(wchar_t *, const wchar_t *, size_t);
wchar_t *wcschr(const wchar_t *, wchar_t), *wcsdup(const wchar_t *), *wmemset(wchar_t *, wchar_t, size_t);
wchar_t *wmemcpy(wchar_t *, const wchar_t *, size_t), *wmemmove(wchar_t *, const wchar_t *, size_t);
int wprintf(const wchar_t *, ...), swprintf(wchar_t *, size_t, const wchar_t *, ...);
struct _IO_FILE;
struct tm;
size_t wcsnlen(const wchar_t *, size_t), wcsspn(const wchar_t *, const wchar_t *), wcscspn(const wchar_t *, const wchar_t *);
size_t wcsxfrm(wchar_t *, const wchar_t *, size_t), wcsftime(wchar_t *, size_t, const wchar_t *, const struct tm *);
wchar_t *wcsrchr(const wchar_t *, wchar_t), *wcspbrk(const wchar_t *, const wchar_t *), *wcsstr(const wchar_t *, const wchar_t *);
wchar_t *wcstok(wchar_t *, const wchar_t *, wchar_t **), *wmemchr(const wchar_t *, wchar_t, size_t);
int wcscoll(const wchar_t *, const wchar_t *), wcscasecmp(const wchar_t *, const wchar_t *);
int wmemcmp(const wchar_t *, const wchar_t *, size_t), wctob(wint_t), mbsinit(const mbstate_t *);
long wcstol(const wchar_t *, wchar_t **, int);
long long wcstoll(const wchar_t *, wchar_t **, int);
unsigned long wcstoul(const wchar_t *, wchar_t **, int);
unsigned long long wcstoull(const wchar_t *, wchar_t **, int);
float wcstof(const wchar_t *, wchar_t **);
double wcstod(const wchar_t *, wchar_t **);
long double wcstold(const wchar_t *, wchar_t **);
size_t mbrlen(const char *, size_t, mbstate_t *), mbrtowc(wchar_t *, const char *, size_t, mbstate_t *);
size_t wcrtomb(char *, wchar_t, mbstate_t *), mbsrtowcs(wchar_t *, const char **, size_t, mbstate_t *);
size_t wcsrtombs(char *, const wchar_t **, size_t, mbstate_t *);
wint_t btowc(int), getwchar(void), getwc(struct _IO_FILE *), fgetwc(struct _IO_FILE *), ungetwc(wint_t, struct _IO_FILE *);
wint_t putwchar(wchar_t), putwc(wchar_t, struct _IO_FILE *), fputwc(wchar_t, struct _IO_FILE *);
wchar_t *fgetws(wchar_t *, int, struct _IO_FILE *);
int fputws(const wchar_t *, struct _IO_FILE *), fwide(struct _IO_FILE *, int), fwprintf(struct _IO_FILE *, const wchar_t *, ...);
int wscanf(const wchar_t *, ...), swscanf(const wchar_t *, const wchar_t *, ...), fwscanf(struct _IO_FILE *, const wchar_t *, ...);
int vwprintf(const wchar_t *, __builtin_va_list), vfwprintf(struct _IO_FILE *, const wchar_t *, __builtin_va_list);
int vwscanf(const wchar_t *, __builtin_va_list), vfwscanf(struct _IO_FILE *, const wchar_t *, __builtin_va_list);
int vswprintf(wchar_t *, size_t, const wchar_t *, __builtin_va_list), vswscanf(const wchar_t *, const wchar_t *, __builtin_va_list);
wchar_t *wcpcpy(wchar_t *, const wchar_t *), *wcpncpy(wchar_t *, const wchar_t *, size_t);
#ifdef _GNU_SOURCE
wchar_t *wmempcpy(wchar_t *, const wchar_t *, size_t), *wcschrnul(const wchar_t *, wchar_t);
#endif
#endif
