/* Corrections to the unencoded files. */
#include "corrections.h"

/* A half-written last sample is consumed but not counted, which would shift every later read. */
static ssize_t read_whole_samples(raw_file *file, void *samples, gd_type_t type, size_t count) {
  const ssize_t got = _GD_RawRead(file, samples, type, count);
  if (got >= 0 && got < count) lseek(file->idata, file->pos * GD_SIZE(type), SEEK_SET);
  return got;
}

/* A writer appends to the file that it holds, whatever the name now leads to. */
static off64_t size(int directory, raw_file *file, gd_type_t type, int swap) {
  struct stat status;
  if (!is_open_for_writing(file)) return _GD_RawSize(directory, file, type, swap);
  return fstat(file->idata, &status) ? -1 : status.st_size / GD_SIZE(type);
}

void gdw_correct_unencoded(struct encoding_t *encoding) {
  encoding->read = read_whole_samples;
  encoding->size = size;
}
