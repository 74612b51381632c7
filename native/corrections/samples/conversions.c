/* Corrections to the conversion between data types. */
#include "evaluation.h"

static bool checking_range;

/* Whether no sample changed by more than rounding. */
static bool all_fit(DIRFILE *D, const char *from, gd_type_t from_type, const char *to, gd_type_t to_type, size_t count) {
  for (size_t i = 0; i < count; i++) {
    double given, stored;
    _GD_ConvertType(D, from + i * GD_SIZE(from_type), from_type, &given, GD_FLOAT64, 1);
    _GD_ConvertType(D, to + i * GD_SIZE(to_type), to_type, &stored, GD_FLOAT64, 1);
    if (to_type & (GD_IEEE754 | GD_COMPLEX) ? isfinite(given) != isfinite(stored) : !(fabs(given - stored) < 1)) return false;
  }
  return true;
}

/* GetData reaches UINT32 from INT16 by way of UINT16, which loses the sign; and from FLOAT64 by way of INT32,
 * so that the upper half of the range becomes 2^31. */
void gdw_hook_convert(DIRFILE *D, const void *from, gd_type_t from_type, void *to, gd_type_t to_type, size_t count) {
  const bool keeps_sign = gdw_correcting && from_type == GD_INT16 && to_type == GD_UINT32;
  _GD_ConvertType(D, from, from_type, to, keeps_sign ? GD_INT32 : to_type, count);
  const bool keeps_upper_half = gdw_correcting && from_type == GD_FLOAT64 && to_type == GD_UINT32 && to;
  for (size_t i = 0; keeps_upper_half && i < count; i++) {
    const double value = ((const double *)from)[i];
    if (value >= 0x1p31 && value < 0x1p32) ((uint32_t *)to)[i] = value;
  }
  if (checking_range && to && !all_fit(D, from, from_type, to, to_type, count))
    _GD_SetError(D, GD_E_RANGE, GD_E_OUT_OF_RANGE, NULL, 0, NULL);
}

/* Makes a conversion fail if a value lies outside the new type. For writes through derived fields. */
EMSCRIPTEN_KEEPALIVE void gdw_check_range(int on) { checking_range = on; }

EMSCRIPTEN_KEEPALIVE void gdw_convert(DIRFILE *D, int count, gd_type_t from_type, const void *from, gd_type_t to_type, void *to) {
  gdw_hook_convert(D, from, from_type, to, to_type, count);
}
