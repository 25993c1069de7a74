#ifndef _SYS_TIME_H
#define _SYS_TIME_H 1
#include <sys/types.h>
int gettimeofday(struct timeval *, void *);
#endif
