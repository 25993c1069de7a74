#ifndef _STRING_H
#define _STRING_H 1
#include <strings.h>
#define NULL ((void *)0)
void *memcpy(void *, const void *, size_t);
void *memccpy(void *, const void *, int, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
void *memchr(const void *, int, size_t);
int memcmp(const void *, const void *, size_t);
size_t strlen(const char *);
size_t strnlen(const char *, size_t);
char *strcpy(char *, const char *);
char *stpcpy(char *, const char *);
char *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *);
char *strncat(char *, const char *, size_t);
char *strdup(const char *);
char *strndup(const char *, size_t);
int strcmp(const char *, const char *);
int strncmp(const char *, const char *, size_t);
int strcoll(const char *, const char *);
size_t strxfrm(char *, const char *, size_t);
char *strchr(const char *, int);
char *strrchr(const char *, int);
char *strstr(const char *, const char *);
char *strpbrk(const char *, const char *);
size_t strspn(const char *, const char *);
size_t strcspn(const char *, const char *);
char *strtok(char *, const char *);
char *strtok_r(char *, const char *, char **);
char *strsep(char **, const char *);
char *strerror(int), *strsignal(int), *stpncpy(char *, const char *, size_t);
#ifdef _GNU_SOURCE
void *mempcpy(void *, const void *, size_t), *memrchr(const void *, int, size_t);
char *strchrnul(const char *, int), *strcasestr(const char *, const char *), *strerror_r(int, char *, size_t);
void *memmem(const void *, size_t, const void *, size_t), *rawmemchr(const void *, int);
char *basename(const char *);
#define strdupa(s) ({ const char *__s = (s); (char *)__builtin_strcpy(__builtin_alloca(__builtin_strlen(__s) + 1), __s); })
#else
int strerror_r(int, char *, size_t) __asm__("__xpg_strerror_r");
#endif
#endif
