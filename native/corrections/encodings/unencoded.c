/* Corrections to the unencoded files. */
#include "encodings.h"

/* GetData reads the bytes of a half-written last sample but does not count it, which would shift every later read. */
static ssize_t read_whole_samples(raw_file *file, void *samples, gd_type_t type, size_t count) {
  const ssize_t got = _GD_RawRead(file, samples, type, count);
  if (got >= 0 && got < count) lseek(file->idata, file->pos * GD_SIZE(type), SEEK_SET);
  return got;
}

/* A writer appends to the file that it has open, so that file is measured, even if another now has its name. */
static off64_t size(int directory, raw_file *file, gd_type_t type, int swap) {
  struct stat status;
  if (!is_open_for_writing(file)) return _GD_RawSize(directory, file, type, swap);
  return fstat(file->idata, &status) ? -1 : status.st_size / GD_SIZE(type);
}

void gdw_correct_unencoded(struct encoding_t *encoding) {
  encoding->close = gdw_close_once;
  encoding->read = read_whole_samples;
  encoding->size = size;
}

/* Opens a field's file so that Dirfile can read it straight into the caller's array. Returns the descriptor, or an
 * error code. */
EMSCRIPTEN_KEEPALIVE int gdw_open_unencoded(DIRFILE *D, const char *name) {
  GD_RETURN_ERR_IF_INVALID(D);
  gd_entry_t *E = find_field(D, name);
  const int failed = gdw_hook_open_raw(D, E, NULL, -1, NULL, GD_EF_SEEK | GD_EF_READ, GD_FILE_READ, 0);
  return failed ? D->error : E->e->u.raw.file->idata;
}
