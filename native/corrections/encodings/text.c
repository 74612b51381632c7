/* Corrections to the text encoding, whose lines differ in length. */
#include "encodings.h"

/* Ends an unfinished last line before writing, or the next sample would be joined to it. */
static int open_with_whole_lines(int directory, raw_file *file, gd_type_t type, int swap, unsigned mode) {
  if (_GD_AsciiOpen(directory, file, type, swap, mode)) return -1;
  if (!(mode & GD_FILE_WRITE)) return 0;
  FILE *stream = file->edata;
  const int previous = errno;
  if (fseek(stream, -1, SEEK_END) == 0 && getc(stream) != '\n' && !ferror(stream)) fputc('\n', stream);
  errno = previous;
  rewind(stream);
  return 0;
}

/* Skips up to `count` samples as scanf would read them, and returns how many. GetData counts lines of at most 63 bytes,
 * so a blank or longer line would shift all that follows. */
static int64_t skip_samples(FILE *stream, int64_t count) {
  int64_t skipped = 0;
  int byte, previous = 0;
  for (bool in_space = true; (byte = getc(stream)) != EOF;) {
    const bool is_space = isspace(byte);
    if (!is_space && in_space && previous != ';' && skipped++ == count) {
      ungetc(byte, stream);
      return count;
    }
    if (!is_space) previous = byte;
    in_space = is_space;
  }
  return skipped;
}

/* Whether the last thing done was to append, and nobody else has appended since. */
static bool is_at_own_end(const raw_file *file) {
  FILE *stream = file->edata;
  struct stat status;
  return stream->writing && fstat(file->idata, &status) == 0 && status.st_size <= ftell(stream);
}

static off64_t seek(raw_file *file, off64_t sample, gd_type_t type, unsigned mode) {
  FILE *stream = file->edata;
  if (sample < file->pos || ferror(stream) || (stream->writing && !is_at_own_end(file))) {
    rewind(stream);
    file->pos = 0;
  }
  if (sample > file->pos && !stream->writing) file->pos += skip_samples(stream, sample - file->pos);
  /* GetData takes a failed read for the end of the file, and would pad with zeros from there. */
  if (ferror(stream)) return -1;
  /* GetData pads with "0", which it cannot read back as a complex sample. */
  for (; mode & GD_FILE_WRITE && file->pos < sample; file->pos++) fputs(type & GD_COMPLEX ? "0;0\n" : "0\n", stream);
  return file->pos;
}

/* Prints as many digits as GetData does if they read back as the same number, and more if they do not. */
static void print_exactly(FILE *stream, double value, bool is_single, char after) {
  char text[32];
  snprintf(text, sizeof text, "%.*g", is_single ? 7 : 16, value);
  if (!isnan(value) && (is_single ? gdw_strtof(text) : strtod(text, NULL)) != value)
    snprintf(text, sizeof text, "%.*g", is_single ? 9 : 17, value);
  fputs(text, stream);
  fputc(after, stream);
}

static ssize_t print_samples(raw_file *file, const void *samples, gd_type_t type, size_t count) {
  if (!(type & (GD_IEEE754 | GD_COMPLEX))) return _GD_AsciiWrite(file, samples, type, count);
  FILE *stream = file->edata;
  const int parts = type & GD_COMPLEX ? 2 : 1;
  const bool is_single = GD_SIZE(type) / parts == sizeof(float);
  for (size_t i = 0; i < count * parts && !ferror(stream); i++)
    print_exactly(stream, is_single ? ((const float *)samples)[i] : ((const double *)samples)[i], is_single,
                  (i + 1) % parts ? ';' : '\n');
  file->pos += count;
  return ferror(stream) ? -1 : (ssize_t)count;
}

static void copy_bytes(FILE *from, FILE *to, int64_t count) {
  for (int byte; count-- != 0 && (byte = getc(from)) != EOF;) fputc(byte, to);
}

static bool write_with_lines_replaced(FILE *old, raw_file *copy, const void *samples, gd_type_t type, size_t count) {
  struct stat status;
  const int64_t kept = ftell(old);
  rewind(old);
  copy_bytes(old, copy->edata, kept);
  print_samples(copy, samples, type, count);
  skip_samples(old, count);
  copy_bytes(old, copy->edata, -1);
  const bool whole = !ferror(old) && !ferror((FILE *)copy->edata) && !fstat(fileno(old), &status) &&
                     !fchmod(copy->idata, status.st_mode);
  return !_GD_AsciiClose(copy) && whole;
}

static gd_entry_t *owner_of(const raw_file *file) {
  gd_entry_t **entry = file->D->entry;
  while ((*entry)->field_type != GD_RAW_ENTRY || (*entry)->e->u.raw.file != file) entry++;
  return *entry;
}

/* Writing in place would run into the following lines, so a copy is written and renamed over the file. */
static ssize_t overwrite(raw_file *file, const void *samples, gd_type_t type, size_t count) {
  const int directory = file->D->fragment[owner_of(file)->fragment_index].dirfd;
  char name[strlen(file->name) + sizeof "_XXXXXX"];
  sprintf(name, "%s_XXXXXX", file->name);
  raw_file copy = {.name = name, .D = file->D};
  if (_GD_AsciiOpen(directory, &copy, type, 0, GD_FILE_WRITE | GD_FILE_TEMP)) return -1;

  const bool copied = write_with_lines_replaced(file->edata, &copy, samples, type, count);
  int cause = errno;
  /* Windows cannot replace a file that is open. */
  gdw_hook_close_raw(file->D, owner_of(file), -1, GD_FINIRAW_KEEP);
  const bool replaced = copied && !renameat(directory, name, directory, file->name);
  if (copied) cause = errno;
  if (!replaced) unlinkat(directory, name, 0);
  errno = cause;
  return replaced ? (ssize_t)count : -1;
}

static ssize_t write_lines(raw_file *file, const void *samples, gd_type_t type, size_t count) {
  FILE *stream = file->edata;
  const bool at_end = stream->writing || ungetc(getc(stream), stream) == EOF;
  if (ferror(stream)) return -1;
  if (!at_end) return overwrite(file, samples, type, count);
  /* Nothing stays in the buffer, so that fields reach the disk in the order of their writing. */
  const ssize_t wrote = print_samples(file, samples, type, count);
  return fflush(stream) ? -1 : wrote;
}

static off64_t size(int directory, raw_file *file, gd_type_t type, int swap) {
  if (is_open_for_writing(file) && is_at_own_end(file)) return file->pos;
  const int fd = openat(directory, file->name, O_RDONLY);
  FILE *stream = fd < 0 ? NULL : fdopen(fd, "r");
  if (!stream) return -1;
  const int64_t count = skip_samples(stream, INT64_MAX);
  const bool failed = ferror(stream);
  fclose(stream);
  return failed ? -1 : count;
}

void gdw_correct_text(struct encoding_t *encoding) {
  encoding->open = open_with_whole_lines;
  encoding->close = gdw_close_once;
  encoding->seek = seek;
  encoding->write = write_lines;
  encoding->size = size;
}
