/* The clock, the environment, error texts and exit, as the host process and glibc have them. */
#ifndef GDW_PROCESS_H
#define GDW_PROCESS_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

int64_t gdw_time(int64_t *now);
struct tm *gdw_gmtime_r(const int64_t *seconds, struct tm *date);
size_t gdw_format_date(char *text, size_t capacity, const struct tm *date);
char *gdw_getenv(const char *name);
char *gdw_strerror(int error);
_Noreturn void gdw_exit(int status);

#define exit gdw_exit
#define getenv gdw_getenv
#define gmtime_r gdw_gmtime_r
#define strerror gdw_strerror
#define strerror_r(error, buffer, capacity) gdw_strerror(error)
/* GetData formats one date, with "%c". */
#define strftime(text, capacity, format, date) gdw_format_date(text, capacity, date)
#define time gdw_time
#define time_t int64_t

#endif
