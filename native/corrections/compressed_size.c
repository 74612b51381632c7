/* The length of a compressed field, counted right and remembered while the file stays the same. */
#include "corrections.h"

/* A file's time may not change when it is rewritten within this many seconds. */
#define SETTLING_TIME 2

static struct count {
  const raw_file *file;
  struct stat status;
  off64_t samples;
  bool settled;
  /* The temporary file of the writer that holds the counted file open, if any. */
  char *writer;
} counts[251];

/* GetData trusts gzip's trailer, which covers the last member only, wraps at 4 GiB, and is any
 * four bytes when the file is cut short. */
static off64_t count_gzip(int directory, raw_file *file, gd_type_t type) {
  static char discarded[1 << 16];
  const int fd = openat(directory, file->name, O_RDONLY);
  gzFile stream = fd < 0 ? NULL : gzdopen(fd, "r");
  if (!stream) return -1;
  off64_t bytes = 0;
  for (int got; (got = gzread(stream, discarded, sizeof discarded)) > 0;) bytes += got;
  int error;
  gzerror(stream, &error);
  const int cause = error == Z_ERRNO ? errno : EBADMSG;
  gzclose(stream);
  errno = cause;
  return error == Z_OK ? bytes / GD_SIZE(type) : -1;
}

/* GetData reads an xz file that was cut short as if it ended there. */
static bool has_xz_footer(int directory, const raw_file *file) {
  char end[4];
  const int fd = openat(directory, file->name, O_RDONLY);
  if (fd < 0) return false;
  const bool read_end = lseek(fd, -4, SEEK_END) >= 0 && read(fd, end, 4) == 4;
  close(fd);
  errno = EBADMSG;
  return read_end && (memcmp(end + 2, "YZ", 2) == 0 || memcmp(end, "\0\0\0\0", 4) == 0);
}

static off64_t count_samples(int directory, raw_file *file, gd_type_t type, int swap) {
  const struct encoding_t *native = native_encoding(file);
  if (native->scheme == GD_GZIP_ENCODED) return count_gzip(directory, file, type);
  if (strcmp(native->ext, ".xz") == 0 && !has_xz_footer(directory, file)) return -1;
  /* Counting a FLAC file resets the position of the reader that has it open. */
  const off64_t position = file->pos, samples = native->size(directory, file, type, swap);
  file->pos = position;
  return samples;
}

static bool still_holds(const struct count *count, const raw_file *file, const struct stat *status) {
  const bool same_writer = count->writer && file[1].name && strcmp(count->writer, file[1].name) == 0;
  return count->file == file && (count->settled || same_writer) && count->status.inode == status->inode &&
         count->status.st_size == status->st_size &&
         count->status.modified_milliseconds == status->modified_milliseconds;
}

off64_t gdw_compressed_size(int directory, raw_file *file, gd_type_t type, int swap) {
  const off64_t written = is_open_for_writing(file) ? file[1].pos : 0;
  struct stat status;
  if (fstatat(directory, file->name, &status, 0)) {
    file->error = 0;
    return errno == ENOENT && is_open_for_writing(file) ? written : -1;
  }

  struct count *count = counts + (uintptr_t)file % (sizeof counts / sizeof *counts);
  if (!still_holds(count, file, &status)) {
    const off64_t samples = count_samples(directory, file, type, swap);
    if (samples < 0) return -1;
    free(count->writer);
    *count = (struct count){file, status, samples, time(NULL) - status.st_mtime > SETTLING_TIME,
                            file[1].name ? strdup(file[1].name) : NULL};
  }
  return count->samples > written ? count->samples : written;
}
