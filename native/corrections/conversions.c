/* Corrections to the conversion between data types. */
#include "corrections.h"

/* GetData reaches UINT32 from INT16 by way of UINT16, which loses the sign; and from FLOAT64 by way of INT32,
 * so that the upper half of the range becomes 2^31. */
void gdw_hook_convert(DIRFILE *D, const void *from, gd_type_t from_type, void *to, gd_type_t to_type, size_t count) {
  const bool keeps_sign = gdw_correcting && from_type == GD_INT16 && to_type == GD_UINT32;
  _GD_ConvertType(D, from, from_type, to, keeps_sign ? GD_INT32 : to_type, count);
  if (!gdw_correcting || from_type != GD_FLOAT64 || to_type != GD_UINT32 || !to) return;
  for (size_t i = 0; i < count; i++) {
    const double value = ((const double *)from)[i];
    if (value >= 0x1p31 && value < 0x1p32) ((uint32_t *)to)[i] = value;
  }
}

EMSCRIPTEN_KEEPALIVE void gdw_convert(DIRFILE *D, int count, gd_type_t from_type, const void *from, gd_type_t to_type, void *to) {
  gdw_hook_convert(D, from, from_type, to, to_type, count);
}
