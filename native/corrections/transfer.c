/* Dirfile's way into GetData for samples: one crossing from JavaScript, with no BigInt. */
#include "corrections.h"

/* A LINCOM of mixed rates can write up to a frame past its buffers, hence `headroom`. */
EMSCRIPTEN_KEEPALIVE double gdw_read_samples(DIRFILE *D, const char *field, double first, double count,
                                             gd_type_t type, void *samples, unsigned headroom) {
  gdw_reset_recursion(D);
  gdw_headroom = headroom;
  const size_t got = gd_getdata64(D, field, 0, first, 0, count, type, samples);
  gdw_headroom = 0;
  return D->error ? (double)D->error : got;
}

/* A negative `first` appends. */
EMSCRIPTEN_KEEPALIVE double gdw_write_samples(DIRFILE *D, const char *field, double first, double count,
                                              gd_type_t type, const void *samples) {
  gdw_reset_recursion(D);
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

/* A reopened dirfile is found through its old directory, but path checks need the caller's path. */
EMSCRIPTEN_KEEPALIVE void gdw_set_path(DIRFILE *D, const char *path) {
  free(D->name);
  D->name = strdup(path);
}

EMSCRIPTEN_KEEPALIVE int gdw_directory_of(const DIRFILE *D, int fragment) { return D->fragment[fragment].dirfd; }

EMSCRIPTEN_KEEPALIVE void gdw_clear_error(DIRFILE *D) { _GD_ClearError(D); }
