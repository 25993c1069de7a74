#ifndef _ERR_H
#define _ERR_H 1
void err(int, const char *, ...), errx(int, const char *, ...), warn(const char *, ...), warnx(const char *, ...);
void verr(int, const char *, __builtin_va_list), verrx(int, const char *, __builtin_va_list);
void vwarn(const char *, __builtin_va_list), vwarnx(const char *, __builtin_va_list);
#endif
