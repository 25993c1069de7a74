/* Dates. `src/semantics/library/calendar.rs` does the arithmetic. Replay's time zone is UTC. */
#include <errno.h>
#include <time.h>
#include <weald/model.h>

/* Whether the year fits. It fills all but the name of the zone. */
int __weald_break_time(time_t, struct tm *, int is_local);
time_t __weald_join_time(const struct tm *, int is_local);

#define LONGEST_ZONE_NAME 255

static struct tm last_date;

void __own_tzset(void) {}
double __own_difftime(time_t later, time_t earlier) { return (double)later - (double)earlier; }

struct tm *__own_gmtime_r(const time_t *time, struct tm *date) {
  if (!__weald_break_time(*time, date, 0)) return FAIL(EOVERFLOW, NULL);
  return date->tm_zone = "GMT", date;
}

struct tm *__own_localtime_r(const time_t *time, struct tm *date) {
  if (!__weald_break_time(*time, date, 1)) return FAIL(EOVERFLOW, NULL);
  return date->tm_zone = __weald_string_like("UTC", 0, LONGEST_ZONE_NAME), date;
}

struct tm *__own_gmtime(const time_t *time) { return __own_gmtime_r(time, &last_date); }
struct tm *__own_localtime(const time_t *time) { return __own_localtime_r(time, &last_date); }

time_t __own_timegm(struct tm *date) {
  time_t time = __weald_join_time(date, 0);
  return __own_gmtime_r(&time, date) ? time : -1;
}

time_t __own_mktime(struct tm *date) {
  time_t time = __weald_join_time(date, 1);
  return __own_localtime_r(&time, date) ? time : -1;
}

time_t __own_timelocal(struct tm *date) { return __own_mktime(date); }

static char *write_date(const struct tm *date, char *text, size_t size) {
  if (!date) return FAIL(EINVAL, NULL);
  return strftime(text, size, "%a %b %e %H:%M:%S %Y\n", date) ? text : FAIL(EOVERFLOW, NULL);
}

char *__own_asctime_r(const struct tm *date, char *text) { return write_date(date, text, 26); }

char *__own_asctime(const struct tm *date) {
  static char text[114];
  return write_date(date, text, sizeof text);
}

char *__own_ctime(const time_t *time) { return __own_asctime(__own_localtime(time)); }

char *__own_ctime_r(const time_t *time, char *text) {
  struct tm date;
  return __own_asctime_r(__own_localtime_r(time, &date), text);
}
