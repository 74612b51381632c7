#include "numbers.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

static const char *skip_sign(const char *text, bool *negative) {
  while (isspace((unsigned char)*text)) text++;
  *negative = *text == '-';
  return text + (*text == '-' || *text == '+');
}

static void set_end(char **end, const char *position) {
  if (end) *end = (char *)position;
}

static int digit_value(unsigned char c) {
  return isdigit(c) ? c - '0' : isalpha(c) ? (c | 0x20) - 'a' + 10 : 36;
}

struct integer {
  uint64_t magnitude;
  bool negative, overflowed;
};

/* Unlike musl's, this leaves errno alone when there is no digit. */
static struct integer parse_integer(const char *text, char **end, int base) {
  struct integer parsed = {0};
  const char *next = skip_sign(text, &parsed.negative);
  if ((base == 0 || base == 16) && next[0] == '0' && (next[1] | 0x20) == 'x' &&
      isxdigit((unsigned char)next[2]))
    base = 16, next += 2;
  else if (base == 0)
    base = *next == '0' ? 8 : 10;

  const char *first = next;
  for (int digit; (digit = digit_value(*next)) < base; next++) {
    /* Divide only when the value is near enough to the limit for it to matter. */
    if (parsed.magnitude >> 58 && parsed.magnitude > (UINT64_MAX - digit) / base)
      parsed.overflowed = true;
    parsed.magnitude = parsed.magnitude * base + digit;
  }
  set_end(end, next == first ? text : next);
  return parsed;
}

int64_t gdw_strtoll(const char *text, char **end, int base) {
  const struct integer parsed = parse_integer(text, end, base);
  if (parsed.overflowed || parsed.magnitude > (uint64_t)INT64_MAX + parsed.negative) {
    errno = ERANGE;
    return parsed.negative ? INT64_MIN : INT64_MAX;
  }
  return parsed.negative ? -parsed.magnitude : parsed.magnitude;
}

uint64_t gdw_strtoull(const char *text, char **end, int base) {
  const struct integer parsed = parse_integer(text, end, base);
  if (parsed.overflowed) {
    errno = ERANGE;
    return UINT64_MAX;
  }
  return parsed.negative ? -parsed.magnitude : parsed.magnitude;
}

/* musl drops the sign and the payload of "-nan(0x1)". `next` points past "nan". */
static double parse_nan(const char *next, char **end, bool negative) {
  uint64_t bits = 0x7ff8000000000000 | (uint64_t)negative << 63;
  if (*next == '(') {
    const char *close = next + 1;
    while (isalnum((unsigned char)*close) || *close == '_') close++;
    if (*close == ')') {
      char *parsed_to;
      const uint64_t payload = gdw_strtoull(next + 1, &parsed_to, 0);
      if (parsed_to == close) bits |= payload & 0x0007ffffffffffff;
      next = close + 1;
    }
  }
  set_end(end, next);
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* When the digits and the power of ten are both exact doubles, one operation rounds correctly.
 * That covers most numbers and spares musl's emulated 128-bit arithmetic. */
static bool parse_short_decimal(const char *next, char **end, double *value) {
  static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  uint64_t digits = 0;
  int64_t count = 0, exponent = 0;
  for (bool fraction = false;; next++) {
    if (*next == '.' && !fraction) {
      fraction = true;
      continue;
    }
    if (!isdigit((unsigned char)*next)) break;
    digits = digits * 10 + (*next - '0');
    if (digits >> 53) return false;
    count++;
    exponent -= fraction;
  }
  if (count == 0 || (*next | 0x20) == 'x') return false;
  if ((*next | 0x20) == 'e') {
    const bool has_sign = next[1] == '-' || next[1] == '+';
    if (isdigit((unsigned char)next[1 + has_sign])) {
      const struct integer power = parse_integer(next + 1, (char **)&next, 10);
      if (power.overflowed || power.magnitude > 999) return false;
      exponent += power.negative ? -power.magnitude : power.magnitude;
    }
  }
  if (exponent < -22 || exponent > 22) return false;
  *value = exponent < 0 ? digits / powers[-exponent] : digits * powers[exponent];
  set_end(end, next);
  return true;
}

/* glibc reports a result that is both subnormal and inexact; musl only some of those. */
static bool underflowed(const char *text, double value) {
  errno = 0;
  const long double precise = strtold(text, NULL);
  const bool tiny = fabs((double)(precise * 0x1p100)) < DBL_MIN * 0x1p100;
  return errno == ERANGE || (tiny && precise != value);
}

double gdw_strtod(const char *text, char **end) {
  bool negative;
  const char *next = skip_sign(text, &negative);
  if (strncasecmp(next, "nan", 3) == 0) return parse_nan(next + 3, end, negative);
  const bool infinite = strncasecmp(next, "inf", 3) == 0;
  if (!infinite && !isdigit((unsigned char)next[*next == '.'])) {
    set_end(end, text);
    return 0;
  }

  double value;
  if (!parse_short_decimal(next, end, &value)) {
    const int previous = errno;
    value = strtod(next, end);
    const bool out_of_range = isinf(value) ? !infinite : value <= DBL_MIN && underflowed(next, value);
    errno = out_of_range ? ERANGE : previous;
  }
  return negative ? -value : value;
}

float gdw_strtof(const char *text) {
  bool negative;
  const char *next = skip_sign(text, &negative);
  return copysignf(strtof(next, NULL), negative ? -1 : 1);
}
