/* The scanf conversions that GetData uses. glibc takes the longest run of bytes that could
 * begin a number and converts what it can of that, so "1e" is 1; musl refuses it. */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "numbers.h"
#include "stream.h"

/* The bytes taken for one conversion, and the one after them. */
struct token {
  FILE *stream;
  int next;
  char *text;
  size_t length, capacity;
  char small[64];
};

static void keep(struct token *token) {
  if (token->length + 2 > token->capacity) {
    char *longer = malloc(token->capacity *= 2);
    if (!longer) abort();
    memcpy(longer, token->text, token->length);
    if (token->text != token->small) free(token->text);
    token->text = longer;
  }
  token->text[token->length++] = token->next;
  token->text[token->length] = '\0';
}

static bool take_if(struct token *token, bool wanted) {
  if (!wanted) return false;
  keep(token);
  token->next = getc(token->stream);
  return true;
}

static bool take(struct token *token, char letter) {
  return take_if(token, tolower(token->next) == letter);
}

static void take_sign(struct token *token) {
  take_if(token, token->next == '-' || token->next == '+');
}

static bool take_digits(struct token *token, int base) {
  const size_t before = token->length;
  while (take_if(token, base == 16 ? isxdigit(token->next)
                                   : isdigit(token->next) && token->next < '0' + base)) {}
  return token->length > before;
}

/* As in glibc, the first byte that does not match is consumed too. */
static bool take_word(struct token *token, const char *word) {
  while (*word && take(token, *word)) word++;
  if (*word) token->next = EOF;
  return !*word;
}

static bool take_real(struct token *token) {
  take_sign(token);
  if (take(token, 'n')) return take_word(token, "an");
  if (take(token, 'i')) return take_word(token, "nf") && (!take(token, 'i') || take_word(token, "nity"));

  const bool zero = take(token, '0'), hexadecimal = zero && take(token, 'x');
  const int base = hexadecimal ? 16 : 10;
  bool digits = take_digits(token, base) || (zero && !hexadecimal);
  const bool point = take(token, '.');
  if (point) digits |= take_digits(token, base);
  if (digits && take(token, hexadecimal ? 'p' : 'e')) {
    take_sign(token);
    take_digits(token, 10);
  }
  return digits || (hexadecimal && point);
}

static bool take_integer(struct token *token, int base) {
  take_sign(token);
  const bool zero = take(token, '0');
  if (base == 0) base = !zero ? 10 : take(token, 'x') ? 16 : 8;
  return take_digits(token, base) || zero;
}

static bool convert(struct token *token, const char **format, void *target) {
  const int64_t width = gdw_strtoll(*format, (char **)format, 10);
  int size = sizeof(int);
  for (; **format == 'h'; ++*format) size /= 2;
  for (; **format == 'l'; ++*format) size = 8;

  if (**format == 's') {
    while (take_if(token, token->length < width && token->next != EOF && !isspace(token->next))) {}
    memcpy(target, token->text, token->length + 1);
    return token->length > 0;
  }
  if (**format == 'f' || **format == 'g') {
    if (!take_real(token)) return false;
    if (size == 8) *(double *)target = gdw_strtod(token->text, NULL);
    else *(float *)target = gdw_strtof(token->text);
    return true;
  }
  const int base = **format == 'i' ? 0 : 10;
  if (!take_integer(token, base)) return false;
  const uint64_t value = **format == 'u' ? gdw_strtoull(token->text, NULL, base)
                                         : (uint64_t)gdw_strtoll(token->text, NULL, base);
  memcpy(target, &value, size);
  return true;
}

static int after_spaces(FILE *stream) {
  int byte;
  while (isspace(byte = getc(stream))) {}
  return byte;
}

static int scan(FILE *stream, const char *format, va_list targets) {
  int converted = 0;
  for (bool matched = true; matched && *format; format++) {
    if (isspace((unsigned char)*format)) {
      ungetc(after_spaces(stream), stream);
    } else if (*format != '%') {
      const int byte = getc(stream);
      if (!(matched = byte == *format)) ungetc(byte, stream);
    } else {
      struct token token = {stream, after_spaces(stream), token.small, 0, sizeof token.small};
      if (token.next == EOF) return converted ? converted : EOF;
      format++;
      converted += matched = convert(&token, &format, va_arg(targets, void *));
      ungetc(token.next, stream);
      if (token.text != token.small) free(token.text);
    }
  }
  return converted;
}

int fscanf(FILE *stream, const char *format, ...) {
  va_list targets;
  va_start(targets, format);
  const int converted = scan(stream, format, targets);
  va_end(targets);
  return converted;
}

int sscanf(const char *text, const char *format, ...) {
  FILE stream = {.at_end = true, .read_end = strlen(text), .buffer = (unsigned char *)text};
  va_list targets;
  va_start(targets, format);
  const int converted = scan(&stream, format, targets);
  va_end(targets);
  return converted;
}
