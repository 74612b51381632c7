/* A value in a record is one letter for its kind, then its text, then a NUL. Another NUL ends the record. */
#include "records.h"

static struct records records;
static uint32_t capacity;

static void put_bytes(const void *bytes, uint32_t length) {
  if (records.length + length > capacity) {
    capacity = 2 * (records.length + length);
    if (!(records.bytes = realloc(records.bytes, capacity))) abort();
  }
  memcpy(records.bytes + records.length, bytes, length);
  records.length += length;
}

void gdw_begin_records(void) { records.length = 0; }
void gdw_end_record(void) { put_bytes("", 1); }
const struct records *gdw_records(void) { return &records; }

void gdw_put_text(char kind, const char *text) {
  put_bytes(&kind, 1);
  put_bytes(text ? text : "", text ? strlen(text) + 1 : 1);
}

/* With printf, describing a large dirfile would take longer than parsing it. */
void gdw_put_digits(char kind, uint64_t magnitude, bool negative) {
  char digits[22] = {0}, *first = digits + sizeof digits - 1;
  do *--first = '0' + magnitude % 10;
  while (magnitude /= 10);
  if (negative) *--first = '-';
  gdw_put_text(kind, first);
}

void gdw_put_integer(int64_t value) { gdw_put_digits('i', value < 0 ? -(uint64_t)value : value, value < 0); }

/* One double or two, as the hexadecimal of their bytes. */
void gdw_put_doubles(const void *values, int count) {
  char digits[33] = {0};
  for (int i = 0; i < 16 * count; i++) digits[i] = "0123456789abcdef"[((const uint8_t *)values)[i / 2] >> (i % 2 ? 0 : 4) & 15];
  gdw_put_text('d', digits);
}
