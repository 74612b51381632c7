#include "text_parsing.h"
#include "damage.h"
#include "text_index.h"

/* This leaves room for a complex number whose two parts are written out to their last digits. */
#define LONGEST_LINE 4096

static bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

static const char *after_blanks(const char *text) {
  while (is_text_blank(*text)) text++;
  return text;
}

/* This and the next return the end of the number, or NULL if there is none, or the type cannot hold it. */
static const char *parse_integer(const char *text, gd_type_t type, void *sample) {
  const bool is_negative = *text == '-';
  if (is_negative || *text == '+') text++;
  if (!is_digit(*text)) return NULL;
  uint64_t value = 0;
  for (; is_digit(*text); text++) {
    if (value > UINT64_MAX / 10 || 10 * value > UINT64_MAX - (*text - '0')) return NULL;
    value = 10 * value + (*text - '0');
  }
  const uint64_t most = UINT64_MAX >> (64 - 8 * GD_SIZE(type));
  if (value > (type & GD_SIGNED ? most / 2 + is_negative : is_negative ? 0 : most)) return NULL;
  if (is_negative) value = -value;
  memcpy(sample, &value, GD_SIZE(type));
  return text;
}

static const char *end_of_decimal(const char *text) {
  int digits = 0;
  for (; is_digit(*text); text++) digits++;
  if (*text == '.') for (text++; is_digit(*text); text++) digits++;
  if (digits == 0) return NULL;
  if (*text != 'e' && *text != 'E') return text;
  text += text[1] == '-' || text[1] == '+' ? 2 : 1;
  if (!is_digit(*text)) return NULL;
  while (is_digit(*text)) text++;
  return text;
}

static const char *parse_real(const char *text, bool is_single, void *sample) {
  const char *const digits = text + (*text == '-' || *text == '+');
  const bool is_word = strncasecmp(digits, "inf", 3) == 0 || strncasecmp(digits, "nan", 3) == 0;
  char *end = is_word ? NULL : (char *)end_of_decimal(digits);
  if (is_word) strtod(text, &end);
  if (!end) return NULL;
  const double value = is_single ? (*(float *)sample = gdw_strtof(text)) : (*(double *)sample = strtod(text, NULL));
  return is_word || !isinf(value) ? end : NULL;
}

static bool parse_sample(const char *line, gd_type_t type, void *sample) {
  const char *end;
  if (type & GD_COMPLEX) {
    const bool is_single = type == GD_COMPLEX64;
    if ((end = parse_real(line, is_single, sample))) end = after_blanks(end);
    end = end && *end == ';' ? parse_real(after_blanks(end + 1), is_single, (char *)sample + GD_SIZE(type) / 2) : NULL;
  } else {
    end = type & GD_IEEE754 ? parse_real(line, type == GD_FLOAT32, sample) : parse_integer(line, type, sample);
  }
  return end && *after_blanks(end) == 0;
}

/* Whether a writer could go on to make a sample of this. */
static bool is_unfinished(char *line, int length, gd_type_t type) {
  static const char *const endings[] = {"0", "n", "an", "f", "nf"};
  double sample[2];
  for (int i = 0; i < 2 * sizeof endings / sizeof *endings + 1; i++) {
    sprintf(line + length, "%s%s", i > 0 ? endings[(i - 1) / 2] : "", i % 2 ? "" : ";0");
    if (parse_sample(line, type, sample)) return true;
  }
  return false;
}

/* Reads the next line that is not blank, and returns its length, which is 0 at the end of the file. */
static int read_line(FILE *stream, char *line) {
  int length = 0;
  for (int byte; (byte = getc(stream)) != EOF && !(is_line_end(byte) && length > 0);) {
    const bool is_space = is_line_end(byte) || is_text_blank(byte);
    if (is_space && (length == 0 || length >= LONGEST_LINE)) continue;
    /* No number has this letter, which stands for a NUL, and for the rest of a line that is too long. */
    if (length >= LONGEST_LINE) line[length - 1] = '?';
    else line[length++] = byte ? byte : '?';
  }
  line[length] = 0;
  return length;
}

/* Counts lines as an editor does, up to the start of a sample. */
static int64_t line_number_of(FILE *stream, int64_t sample) {
  struct text_position at = {0};
  int64_t line = 1;
  rewind(stream);
  for (int byte, before = 0; (byte = getc(stream)) != EOF && pass_text_byte(&at, byte, sample); before = byte)
    line += byte == '\r' || (byte == '\n' && before != '\r');
  return line;
}

ssize_t gdw_parse_lines(raw_file *file, void *samples, gd_type_t type, size_t count) {
  FILE *stream = file->edata;
  char line[LONGEST_LINE + 8];
  size_t done = 0;
  for (int length; done < count && (length = read_line(stream, line)) > 0 && !ferror(stream); done++, file->pos++) {
    const int mark = file->pos == 0 && strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    if (parse_sample(line + mark, type, (char *)samples + done * GD_SIZE(type))) continue;
    if (feof(stream) && is_unfinished(line, length, type)) break;
    const int64_t number = line_number_of(stream, file->pos);
    /* This makes the next read find its place afresh. */
    stream->at_end = true;
    return ferror(stream) ? -1 : gdw_report_damage(file, BAD_LINE, file->pos, number);
  }
  return ferror(stream) ? -1 : (ssize_t)done;
}
