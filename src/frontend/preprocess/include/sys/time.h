#ifndef _SYS_TIME_H
#define _SYS_TIME_H 1
#include <sys/types.h>
int gettimeofday(struct timeval *, void *);
struct timezone { int tz_minuteswest, tz_dsttime; };
int utimes(const char *, const struct timeval[2]);
#endif
