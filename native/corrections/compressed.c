/* Corrections to reading and seeking in gzip, bzip2, lzma and FLAC files. */
#include "corrections.h"

/* A bit of the file's mode: the decoder failed, and must start again before it is used. */
#define NEEDS_REOPENING 0x100

static int reopen(raw_file *file, gd_type_t type) {
  const gd_entry_t *E = gdw_owner_of(file);
  raw_file old = *file;
  file->edata = NULL;
  file->error = 0;
  if (native_encoding(file)->open(file->D->fragment[E->fragment_index].dirfd, file, type,
                                  _GD_FileSwapBytes(file->D, E), old.mode & ~NEEDS_REOPENING)) {
    old.error = file->error;
    *file = old;
    return -1;
  }
  native_encoding(file)->close(&old);
  return 0;
}

static off64_t seek(raw_file *file, off64_t sample, gd_type_t type, unsigned mode) {
  const struct encoding_t *native = native_encoding(file);
  if (!(file->mode & GD_FILE_READ)) {
    /* bzip2 counts its padding in bytes. */
    return native->seek(file, sample, type, mode) < 0 ? -1 : (file->pos = sample);
  }
  if (sample == file->pos && !(file->mode & NEEDS_REOPENING)) return sample;

  /* bzip2 cannot go back, and FLAC loses its place with every seek. Both answer with other samples. */
  const bool start_again = file->mode & NEEDS_REOPENING || native->scheme == GD_FLAC_ENCODED ||
                           (native->scheme == GD_BZIP2_ENCODED && sample < file->pos);
  const off64_t reached = start_again && reopen(file, type) ? -1 : native->seek(file, sample, type, GD_FILE_READ);
  if (reached < 0) {
    file->pos = sample;
    file->mode |= NEEDS_REOPENING;
  }
  return reached;
}

static ssize_t read_samples(raw_file *file, void *samples, gd_type_t type, size_t count) {
  if (seek(file, file->pos, type, GD_FILE_READ) < 0) return -1;
  const off64_t start = file->pos;
  const ssize_t got = native_encoding(file)->read(file, samples, type, count);
  file->pos = got < 0 ? start : start + got;
  if (got < 0) file->mode |= NEEDS_REOPENING;
  return got;
}

void gdw_correct_compressed(struct encoding_t *encoding) {
  encoding->seek = seek;
  encoding->read = read_samples;
  encoding->size = gdw_compressed_size;
}
