/* Builds the list of records that a function returns to JavaScript. There is one list, which each call reuses. */
#pragma once

#include "../corrections.h"

struct records {
  char *bytes;
  uint32_t length;
};
void gdw_begin_records(void);
void gdw_put_text(char kind, const char *text);
void gdw_put_digits(char kind, uint64_t magnitude, bool negative);
void gdw_put_integer(int64_t value);
void gdw_put_doubles(const void *values, int count);
void gdw_end_record(void);
const struct records *gdw_records(void);
