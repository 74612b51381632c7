/* Corrections to the sample-index encoding. */
#include "corrections.h"

/* How GetData's private record of an open file begins. */
struct state_head {
  int swap;
  FILE *stream;
};

static bool is_empty(int directory, const raw_file *file) {
  struct stat status;
  return fstatat(directory, file->name, &status, 0) == 0 && status.st_size == 0;
}

/* GetData cannot read a field that has no samples yet, so such a file is "open" with no state. */
static int open_file(int directory, raw_file *file, gd_type_t type, int swap, unsigned mode) {
  if (mode != GD_FILE_READ || !is_empty(directory, file)) return _GD_SampIndOpen(directory, file, type, swap, mode);
  file->edata = NULL;
  file->idata = file->pos = 0;
  file->mode = mode;
  return 0;
}

static off64_t seek(raw_file *file, off64_t sample, gd_type_t type, unsigned mode) {
  return file->edata ? _GD_SampIndSeek(file, sample, type, mode) : (file->pos = sample);
}

/* Past the end, GetData answers with the distance to it, which passes for a failure. */
static ssize_t read_samples(raw_file *file, void *samples, gd_type_t type, size_t count) {
  errno = 0;
  const ssize_t got = file->edata ? _GD_SampIndRead(file, samples, type, count) : 0;
  return got < 0 && errno == 0 ? 0 : got;
}

/* GetData counts records by the file's size, and so misses those still in its own buffer. */
static ssize_t write_samples(raw_file *file, const void *samples, gd_type_t type, size_t count) {
  const ssize_t wrote = _GD_SampIndWrite(file, samples, type, count);
  return wrote > 0 && fflush(((struct state_head *)file->edata)->stream) ? -1 : wrote;
}

static off64_t size(int directory, raw_file *file, gd_type_t type, int swap) {
  return is_empty(directory, file) ? 0 : _GD_SampIndSize(directory, file, type, swap);
}

static int sync_file(raw_file *file) { return file->edata ? _GD_SampIndSync(file) : 0; }

static int close_file(raw_file *file) {
  if (file->edata) return gdw_close_for_good(file);
  file->idata = -1;
  file->mode = 0;
  return 0;
}

void gdw_correct_sie(struct encoding_t *encoding) {
  encoding->open = open_file;
  encoding->close = close_file;
  encoding->seek = seek;
  encoding->read = read_samples;
  encoding->write = write_samples;
  encoding->size = size;
  encoding->sync = sync_file;
}
