/* The protocol's values, to and from C. */
#include "oracle.h"

static void **blocks;
static size_t block_count;

void *scratch(size_t size) {
  blocks = realloc(blocks, (block_count + 1) * sizeof *blocks);
  void *block = blocks[block_count++] = calloc(size ? size : 1, 1);
  if (!block) refuse("out of memory");
  return block;
}

void forget_request(void) {
  while (block_count) free(blocks[--block_count]);
}

static const char *tagged(const json_t *value, const char *tag) {
  const char *text = json_string_value(json_object_get(value, tag));
  if (!text) refuse(tag);
  return text;
}

static int nibble(char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; }

static char *unhex(const char *digits, size_t spare) {
  const size_t size = strlen(digits) / 2;
  char *bytes = scratch(size + spare);
  for (size_t i = 0; i < size; i++) bytes[i] = nibble(digits[2 * i]) << 4 | nibble(digits[2 * i + 1]);
  return bytes;
}

static json_t *hex(const char *tag, const unsigned char *bytes, size_t size) {
  char *digits = scratch(2 * size + 1);
  for (size_t i = 0; i < 2 * size; i++) digits[i] = "0123456789abcdef"[i % 2 ? bytes[i / 2] & 15 : bytes[i / 2] >> 4];
  return json_pack("{ss}", tag, digits);
}

int64_t to_integer(const json_t *value) {
  if (!json_is_integer(value)) refuse("an integer");
  return json_integer_value(value);
}

double to_double(const json_t *value) {
  return ((gd_triplet_t){.u = strtoull(tagged(value, "f64"), NULL, 16)}).r;
}

char *to_text(const json_t *value) {
  if (json_is_null(value)) return NULL;
  return json_is_string(value) ? (char *)json_string_value(value) : unhex(tagged(value, "text"), 1);
}

void *to_bytes(const json_t *value) { return unhex(tagged(value, "bytes"), 0); }

const char **to_texts(const json_t *value) {
  if (json_is_null(value)) return NULL;
  const char **texts = scratch(json_array_size(value) * sizeof *texts);
  for (size_t i = 0; i < json_array_size(value); i++) texts[i] = to_text(json_array_get(value, i));
  return texts;
}

double *to_doubles(const json_t *value) {
  if (json_is_null(value)) return NULL;
  double *values = scratch(json_array_size(value) * sizeof *values);
  for (size_t i = 0; i < json_array_size(value); i++) values[i] = to_double(json_array_get(value, i));
  return values;
}

gd_triplet_t to_triplet(const json_t *value) {
  const json_t *real = json_object_get(value, "r"), *is_signed = json_object_get(value, "i");
  if (real) return (gd_triplet_t){.r = to_double(real)};
  return (gd_triplet_t){.u = strtoull(tagged(is_signed ? is_signed : json_object_get(value, "u"), "int"), NULL, 10)};
}

json_t *from_double(double value) {
  const uint64_t big_endian = __builtin_bswap64(((gd_triplet_t){.r = value}).u);
  return hex("f64", (const unsigned char *)&big_endian, sizeof big_endian);
}

json_t *from_doubles(const void *values, int count) {
  json_t *list = json_array();
  for (int i = 0; i < count; i++) json_array_append_new(list, from_double(((const double *)values)[i]));
  return list;
}

json_t *from_bytes(const void *bytes, size_t size) { return bytes ? hex("bytes", bytes, size) : json_null(); }

json_t *from_text(const char *text) {
  if (!text) return json_null();
  json_t *utf8 = json_string(text);
  return utf8 ? utf8 : hex("text", (const unsigned char *)text, strlen(text));
}

json_t *from_owned_text(char *text) {
  json_t *value = from_text(text);
  free(text);
  return value;
}

json_t *from_texts(const char **texts) {
  if (!texts) return json_null();
  json_t *list = json_array();
  while (*texts) json_array_append_new(list, from_text(*texts++));
  return list;
}
