/* The calls with which Dirfile reads, writes and counts samples. Each needs only one call from JavaScript, and takes
 * positions as doubles, because a BigInt is slow to make. */
#include "evaluation.h"
#include "multiplexing.h"

EMSCRIPTEN_KEEPALIVE double gdw_read_samples(DIRFILE *D, const char *field, double first, double count,
                                             gd_type_t type, void *samples) {
  GD_RETURN_ERR_IF_INVALID(D);
  gdw_reset_recursion(D);
  int suffix;
  gd_entry_t *E = _GD_FindFieldAndRepr(D, field, &suffix, NULL, 1);
  const size_t got = E ? gdw_read_field(D, E, suffix, first, count, type, samples) : 0;
  return D->error ? (double)D->error : got;
}

/* gd_native_type, but a double for the argument of an integer. */
EMSCRIPTEN_KEEPALIVE int gdw_native_type(DIRFILE *D, const char *field) {
  const gd_type_t native = gd_native_type(D, field);
  if (D->error || native == GD_STRING) return native;
  int suffix;
  gd_entry_t *E = _GD_FindFieldAndRepr(D, field, &suffix, NULL, 1);
  const gd_type_t own = gdw_value_type(D, E, suffix);
  return own & GD_IEEE754 ? own : native;
}

/* A negative `first` appends. */
EMSCRIPTEN_KEEPALIVE double gdw_write_samples(DIRFILE *D, const char *field, double first, double count,
                                              gd_type_t type, const void *samples) {
  gdw_reset_recursion(D);
  gdw_invalidate_mplex_caches();
  const off64_t start = first < 0 ? gd_eof64(D, field) : first;
  const size_t wrote = start < 0 ? 0 : gd_putdata64(D, field, 0, start, 0, count, type, samples);
  return D->error ? (double)D->error : wrote;
}

/* gd_nframes closes the reference field, which for a compressed one means rewriting its file. */
EMSCRIPTEN_KEEPALIVE double gdw_count_frames(DIRFILE *D) {
  GD_RETURN_ERR_IF_INVALID(D);
  gdw_reset_recursion(D);
  if (!D->reference_field) return 0;
  int is_index;
  const unsigned per_frame = _GD_GetSPF(D, D->reference_field);
  const off64_t samples = D->error ? 0 : _GD_GetEOF(D, D->reference_field, NULL, &is_index);
  return D->error ? D->error : per_frame ? samples / per_frame : 0;
}

EMSCRIPTEN_KEEPALIVE void gdw_clear_error(DIRFILE *D) { _GD_ClearError(D); }
