/* Clocks and waiting. The time of day may be set to anything, while the other clocks never go back. */
#include <time.h>
#include <weald/world.h>

/* Linux counts nanoseconds in 63 bits. */
#define LATEST (sizeof(long) == 8 ? (long)9223372036 : __LONG_MAX__)

time_t __own_time(time_t *copy) {
  time_t now = __weald_result(0, LATEST);
  if (copy) *copy = now;
  return now;
}

clock_t __own_clock(void) {
  static clock_t last;
  if (__weald_latitude_int(0, 0, 1)) return -1;
  return last = __weald_result(__weald_approximates() ? 0 : last, __LONG_MAX__);
}

int __own_clock_gettime(int clock, struct timespec *now) {
  enum { CLOCKS = 12, COARSE_TIME_OF_DAY = 5 };
  static struct timespec last[CLOCKS];
  if ((clock < 0 || clock >= CLOCKS) && __weald_fails(EINVAL)) return -1;
  if (clock <= CLOCK_REALTIME || clock == COARSE_TIME_OF_DAY || clock >= CLOCKS || __weald_approximates()) {
    now->tv_sec = __weald_any(0, LATEST), now->tv_nsec = __weald_any(0, 999999999);
    return 0;
  }
  now->tv_sec = __weald_any(last[clock].tv_sec, LATEST);
  now->tv_nsec = __weald_any(now->tv_sec == last[clock].tv_sec ? last[clock].tv_nsec : 0, 999999999);
  last[clock] = *now;
  return 0;
}

int __own_clock_getres(int clock, struct timespec *step) {
  if (step) step->tv_sec = 0, step->tv_nsec = __weald_latitude(1, 1, 999999999);
  return -MAY_FAIL();
}

int __own_timespec_get(struct timespec *now, int base) { return base == 1 && !__own_clock_gettime(CLOCK_REALTIME, now); }

int __own_gettimeofday(struct timeval *now, void *zone) {
  if (now) now->tv_sec = __weald_any(0, LATEST), now->tv_usec = __weald_any(0, 999999);
  if (zone) __weald_forget(zone, 2 * sizeof(int));
  return 0;
}

/* Only a signal cuts a wait short, and replay sends none. */
unsigned __own_sleep(unsigned seconds) { return seconds - __weald_latitude(seconds, 0, seconds & __LONG_MAX__); }
int __own_usleep(unsigned microseconds) { return __weald_latitude_int(0, 0, 1) ? FAIL(EINTR, -1) : 0; }

int __own_nanosleep(const struct timespec *length, struct timespec *rest) {
  if (length->tv_sec < 0 || length->tv_nsec < 0 || length->tv_nsec > 999999999) return FAIL(EINVAL, -1);
  if (!__weald_latitude_int(0, 0, 1)) return 0;
  if (rest) rest->tv_sec = __weald_unknown(0, length->tv_sec), rest->tv_nsec = __weald_unknown(0, 999999999);
  return FAIL(EINTR, -1);
}

int __own_sched_yield(void) { return 0; }

int __own_clock_nanosleep(int clock, int flags, const struct timespec *length, struct timespec *rest) {
  enum { IS_ABSOLUTE = 1 };
  if (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC) {
    __weald_unconfirmed("a wait on this clock");
    if (__weald_unknown_int(0, 1)) return __weald_unknown_int(1, 4095);
  }
  if (length->tv_sec < 0 || length->tv_nsec < 0 || length->tv_nsec > 999999999) return EINVAL;
  if (!__weald_latitude_int(0, 0, 1)) return 0;
  if (rest && !(flags & IS_ABSOLUTE)) rest->tv_sec = __weald_unknown(0, length->tv_sec), rest->tv_nsec = __weald_unknown(0, 999999999);
  return EINTR;
}
