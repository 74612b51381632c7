/* Corrects the parsing of an integer literal between -2^64 and -2^63. It is too low for strtoll, so GetData tries
 * strtoull, which wraps it round to a positive number. */
#include "../corrections.h"

static bool is_negative(const char *text) { return text[strspn(text, " \t\n\v\f\r")] == '-'; }

static void restore_sign(const char *text, int base, double *value) {
  if (is_negative(text) && *value > 0) *value = -(double)-strtoull(text, NULL, base);
}

/* Like the function that it replaces, it returns -2 for a number that the wanted type cannot hold. */
int gdw_hook_number(const char *token, int standards, int pedantic, double *real, double *imaginary, uint64_t *as_unsigned,
                    int64_t *as_signed) {
  const int status = _GD_TokToNum(token, standards, pedantic, real, imaginary, as_unsigned, as_signed);
  if (status != 0 || !gdw_correcting) return status;
  if (as_unsigned && *as_unsigned > 0 && is_negative(token)) return -2;
  const int base = pedantic && standards < 9 ? 10 : 0;
  const char *semicolon = strchr(token, ';');
  if (real) restore_sign(token, base, real);
  if (imaginary && semicolon) restore_sign(semicolon + 1, base, imaginary);
  return 0;
}
