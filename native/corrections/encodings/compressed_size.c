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

/* The lengths of the fields that have samples in Dirfile's write buffer, which GetData knows nothing of. */
static struct override {
  const raw_file *file;
  off64_t samples;
} *overrides;
static int override_count;

static struct override *override_for(const raw_file *file) {
  for (int i = 0; i < override_count; i++)
    if (overrides[i].file == file) return overrides + i;
  return NULL;
}

/* Sets the length that a field reports. After a negative length, its file is counted again. */
EMSCRIPTEN_KEEPALIVE void gdw_set_buffered_length(DIRFILE *D, const char *name, double samples) {
  const raw_file *file = find_field(D, name)->e->u.raw.file;
  struct override *found = override_for(file);
  if (!found && !(overrides = realloc(overrides, (override_count + 1) * sizeof *overrides))) abort();
  if (!found) found = overrides + override_count++;
  *found = samples < 0 ? overrides[--override_count] : (struct override){file, samples};
}

/* GetData's own count trusts gzip's trailer, which covers the last stream only, and wraps at 4 GiB. */
static off64_t count_samples(int directory, raw_file *file, gd_type_t type, int swap) {
  decoder *d = gdw_open_decoder(directory, file, type, swap);
  if (!d) return -1;
  const int64_t bytes = gdw_decoded_length(d);
  gdw_close_decoder(d);
  return bytes < 0 ? -1 : bytes / GD_SIZE(type);
}

static bool is_current(const struct count *count, const raw_file *file, const struct stat *status) {
  const bool same_writer = count->writer && file[1].name && strcmp(count->writer, file[1].name) == 0;
  return count->file == file && (count->was_old || same_writer) && count->status.inode == status->inode &&
         count->status.st_size == status->st_size &&
         count->status.modified_milliseconds == status->modified_milliseconds;
}

off64_t gdw_compressed_size(int directory, raw_file *file, gd_type_t type, int swap) {
  if (override_for(file)) return override_for(file)->samples;
  const off64_t written = is_open_for_writing(file) ? file[1].pos : 0;
  struct stat status;
  if (fstatat(directory, file->name, &status, 0)) return errno == ENOENT && is_open_for_writing(file) ? written : -1;

  struct count *count = counts + (uintptr_t)file % (sizeof counts / sizeof *counts);
  if (!is_current(count, file, &status)) {
    const off64_t samples = count_samples(directory, file, type, swap);
    if (samples < 0) return -1;
    free(count->writer);
    *count = (struct count){file, status, samples, time(NULL) - status.st_mtime > MTIME_RESOLUTION,
                            file[1].name ? strdup(file[1].name) : NULL};
  }
  return count->samples > written ? count->samples : written;
}
