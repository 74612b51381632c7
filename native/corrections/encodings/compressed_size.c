/* Counts the samples of a compressed field. That can mean decoding the whole file, so the count is cached. */
#include "cached_reading.h"
#include "encodings.h"

/* A file that is rewritten within this many seconds may keep its modification time. */
#define MTIME_RESOLUTION 2

static struct count {
  const raw_file *file;
  struct stat status;
  off64_t samples;
  /* Whether the file was old enough, when it was counted, that any later change must alter its time. */
  bool was_old;
  /* The name of the field's temporary file, if the field was being written. The counted file is not replaced until that
   * write is finished. */
  char *writer;
} counts[251];

/* What Dirfile knows of a field's length, and GetData does not. Each number is -1 while it is unset. */
static struct override {
  const raw_file *file;
  /* The length with the samples in Dirfile's own write buffer. */
  off64_t buffered;
  /* The length as Dirfile last counted it, with the samples in another writer's log. */
  off64_t known;
  /* While there is such a log, the number of samples in the data file alone. */
  off64_t stored;
  /* The samples of which Dirfile has a decoded copy, and whether the file ends with those. */
  off64_t copy_from, copy_to;
  bool is_copy_to_end;
} *overrides;
static int override_count;

/* The overrides are sorted by `file`, since a dirfile may have thousands. This gives a file's place among them. */
static int place_of(const raw_file *file) {
  int low = 0;
  for (int high = override_count; low < high;) {
    const int middle = (low + high) / 2;
    if (overrides[middle].file < file) low = middle + 1;
    else high = middle;
  }
  return low;
}

static struct override *override_for(const raw_file *file) {
  const int at = place_of(file);
  return at < override_count && overrides[at].file == file ? overrides + at : NULL;
}

static struct override *override_by_name(DIRFILE *D, const char *name) {
  const raw_file *file = find_field(D, name)->e->u.raw.file;
  if (override_for(file)) return override_for(file);
  const int at = place_of(file);
  if (!(overrides = realloc(overrides, (override_count + 1) * sizeof *overrides))) abort();
  memmove(overrides + at + 1, overrides + at, (override_count++ - at) * sizeof *overrides);
  overrides[at] = (struct override){file, -1, -1, -1, -1, -1};
  return overrides + at;
}

EMSCRIPTEN_KEEPALIVE void gdw_set_buffered_length(DIRFILE *D, const char *name, double samples) {
  override_by_name(D, name)->buffered = samples;
}

EMSCRIPTEN_KEEPALIVE void gdw_set_known_length(DIRFILE *D, const char *name, double samples, double stored) {
  struct override *override = override_by_name(D, name);
  override->known = samples;
  override->stored = stored;
}

EMSCRIPTEN_KEEPALIVE void gdw_set_decoded_copy(DIRFILE *D, const char *name, double from, double to, int is_to_end) {
  struct override *override = override_by_name(D, name);
  override->copy_from = from;
  override->copy_to = to;
  override->is_copy_to_end = is_to_end;
}

int64_t gdw_count_in_copy(const raw_file *file, int64_t first, int64_t count) {
  const struct override *override = override_for(file);
  if (!override || override->copy_from < 0 || first < override->copy_from) return -1;
  return first + count <= override->copy_to || override->is_copy_to_end ? MIN(count, MAX(override->copy_to - first, 0)) : -1;
}

bool gdw_has_log(const raw_file *file, off64_t *stored, off64_t *length) {
  const struct override *override = override_for(file);
  if (!override || override->stored < 0) return false;
  *stored = override->stored;
  *length = override->known;
  return true;
}

/* GetData's own count trusts gzip's trailer, which covers the last stream only, and wraps at 4 GiB. */
static off64_t count_samples(int directory, raw_file *file, gd_type_t type, int swap) {
  decoder *d = gdw_open_decoder(directory, file, type, swap);
  if (!d) return -1;
  const int64_t samples = gdw_decoded_length(d, file, gdw_size_limit);
  gdw_close_decoder(d);
  return samples;
}

static bool is_current(const struct count *count, const raw_file *file, const struct stat *status) {
  const bool same_writer = count->writer && file[1].name && strcmp(count->writer, file[1].name) == 0;
  return count->file == file && (count->was_old || same_writer) && count->status.inode == status->inode &&
         count->status.st_size == status->st_size &&
         count->status.modified_milliseconds == status->modified_milliseconds;
}

off64_t gdw_compressed_size(int directory, raw_file *file, gd_type_t type, int swap) {
  const struct override *override = override_for(file);
  if (override && override->buffered >= 0) return override->buffered;
  if (override && override->known >= 0) return override->known;
  const off64_t written = is_open_for_writing(file) ? file[1].pos : 0;
  struct stat status;
  if (fstatat(directory, file->name, &status, 0)) return errno == ENOENT && is_open_for_writing(file) ? written : -1;

  struct count *count = counts + (uintptr_t)file % (sizeof counts / sizeof *counts);
  if (!is_current(count, file, &status)) {
    const off64_t samples = count_samples(directory, file, type, swap);
    if (samples < 0) return -1;
    if (samples == gdw_size_limit) return MAX(samples, written);
    free(count->writer);
    *count = (struct count){file, status, samples, time(NULL) - status.st_mtime > MTIME_RESOLUTION,
                            file[1].name ? strdup(file[1].name) : NULL};
  }
  return count->samples > written ? count->samples : written;
}
