#include "process.h"

#include <errno.h>
#include <stdbool.h>

#include "host.h"
#include "stream.h"

int64_t gdw_time(int64_t *now) {
  const int64_t seconds = host_time();
  if (now) *now = seconds;
  return seconds;
}

static int days_in_month(const struct tm *date) {
  static const char days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  const int year = 1900 + date->tm_year;
  const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  return days[date->tm_mon] + (leap && date->tm_mon == 1);
}

struct tm *gdw_gmtime_r(const int64_t *seconds, struct tm *date) {
  const int days = *seconds / 86400, thursday = 4;
  *date = (struct tm){.tm_sec = *seconds % 60, .tm_min = *seconds / 60 % 60,
                      .tm_hour = *seconds / 3600 % 24, .tm_mday = days + 1, .tm_year = 70,
                      .tm_wday = (thursday + days) % 7};
  while (date->tm_mday > days_in_month(date)) {
    date->tm_mday -= days_in_month(date);
    if (++date->tm_mon == 12) date->tm_mon = 0, date->tm_year++;
  }
  return date;
}

size_t gdw_format_date(char *text, size_t capacity, const struct tm *date) {
  return snprintf(text, capacity, "%.3s %.3s %2d %02d:%02d:%02d %d",
                  &"SunMonTueWedThuFriSat"[3 * date->tm_wday],
                  &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * date->tm_mon], date->tm_mday,
                  date->tm_hour, date->tm_min, date->tm_sec, 1900 + date->tm_year);
}

char *gdw_getenv(const char *name) {
  static char value[4096];
  return host_getenv(name, value, sizeof value) < 0 ? NULL : value;
}

char *gdw_strerror(int error) {
#define N_(text) text
#define _S(number, text) if (error == number) return text;
#include <sysdeps/gnu/errlist.h>
  return "Unknown error";
}

void gdw_exit(int status) {
  fflush(stdout);
  host_exit(status);
}
