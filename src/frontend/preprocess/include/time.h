#ifndef _TIME_H
#define _TIME_H 1
#include <sys/types.h>
#define NULL ((void *)0)
#define CLOCKS_PER_SEC ((clock_t)1000000)
#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
struct tm {
  int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
  long tm_gmtoff;
  const char *tm_zone;
};
time_t time(time_t *), mktime(struct tm *);
clock_t clock(void);
double difftime(time_t, time_t);
struct tm *gmtime(const time_t *), *localtime(const time_t *);
char *asctime(const struct tm *), *ctime(const time_t *);
size_t strftime(char *, size_t, const char *, const struct tm *);
int clock_gettime(clockid_t, struct timespec *), nanosleep(const struct timespec *, struct timespec *);
#define CLOCK_PROCESS_CPUTIME_ID 2
#define TIME_UTC 1
struct tm *gmtime_r(const time_t *, struct tm *), *localtime_r(const time_t *, struct tm *);
char *asctime_r(const struct tm *, char *), *ctime_r(const time_t *, char *);
time_t timegm(struct tm *);
int timespec_get(struct timespec *, int), clock_getres(clockid_t, struct timespec *);
void tzset(void);
#if defined _GNU_SOURCE || defined _XOPEN_SOURCE
char *strptime(const char *, const char *, struct tm *);
#endif
time_t timelocal(struct tm *);
#endif
