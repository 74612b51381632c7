/* Turns the corrections on for one instance of the module. */
#include "encodings/encodings.h"

EMSCRIPTEN_KEEPALIVE void gdw_enable_corrections(void) {
  gdw_correcting = true;
  memcpy(gdw_native_encodings, _GD_ef, sizeof gdw_native_encodings);
  for (int subencoding = 0; subencoding < GD_N_SUBENCODINGS; subencoding++) {
    struct encoding_t *functions = _GD_ef + subencoding;
    switch (gdw_find_encoding(subencoding)->kind) {
      case UNENCODED: gdw_correct_unencoded(functions); break;
      case TEXT: gdw_correct_text(functions); break;
      case SAMPLE_INDEX: gdw_correct_sie(functions); break;
      case COMPRESSED: gdw_correct_compressed(functions); break;
      case UNSUPPORTED: break;
    }
  }
}
