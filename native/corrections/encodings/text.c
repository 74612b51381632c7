/* Corrections to the text encoding, whose lines differ in length. */
#include "damage.h"
#include "encodings.h"
#include "text_index.h"
#include "text_parsing.h"

/* Skipping fewer samples than this is about as quick as asking the index. */
#define SHORT_SKIP 2048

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

/* Skips up to `count` samples, and returns how many. */
static int64_t skip_samples(FILE *stream, int64_t count) {
  struct text_position at = {0};
  int byte;
  while ((byte = getc(stream)) != EOF && pass_text_byte(&at, byte, count)) {}
  ungetc(byte, stream);
  return at.samples;
}

/* Whether the last thing done was to append, and nobody else has changed the file's size since. */
static bool is_at_own_end(const raw_file *file) {
  FILE *stream = file->edata;
  struct stat status;
  return stream->writing && fstat(file->idata, &status) == 0 && status.st_size == ftell(stream);
}

/* Whether a sample can be reached by going on from where the stream is. After reading to the end it cannot, because the
 * last line may have been unfinished. */
static bool is_just_ahead(const raw_file *file, int64_t sample) {
  const FILE *stream = file->edata;
  if (sample < file->pos || ferror(stream)) return false;
  return stream->writing ? is_at_own_end(file) : !feof(stream) && sample - file->pos < SHORT_SKIP;
}

/* Empties the stream's buffer, and moves to the sample or a little before it. Returns false on a failure. */
static bool jump_towards(raw_file *file, int64_t sample) {
  FILE *stream = file->edata;
  struct text_position at = {0};
  /* The descriptor is moved directly, since fseek would read the start of the block again. */
  const int found = fflush(stream) ? -1 : sample < SHORT_SKIP ? 1 : gdw_find_text_sample(file, sample, &at);
  stream->failed = found < 0 || lseek(file->idata, at.offset, SEEK_SET) < 0 || fseek(stream, 0, SEEK_CUR);
  /* What is appended from now on must not be taken for the sample that was missing. */
  stream->at_end = found == 0;
  file->pos = at.samples;
  return !stream->failed;
}

static off64_t seek(raw_file *file, off64_t sample, gd_type_t type, unsigned mode) {
  FILE *stream = file->edata;
  if (!is_just_ahead(file, sample) && !jump_towards(file, sample)) return -1;
  if (sample > file->pos && !stream->writing) file->pos += skip_samples(stream, sample - file->pos);
  /* GetData takes a failed read for the end of the file, and would pad with zeros from there. */
  if (ferror(stream)) return -1;
  if (mode & GD_FILE_WRITE && gdw_check_gap(file, sample - file->pos, type)) return -1;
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
  gdw_forget_text(file);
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
  return is_open_for_writing(file) && is_at_own_end(file) ? file->pos : gdw_count_text_samples(directory, file);
}

/* Stops before a line that is still being written, whose first digits would read as another number. */
static ssize_t read_whole_lines(raw_file *file, void *samples, gd_type_t type, size_t count) {
  if (!gdw_is_being_appended(file)) return gdw_parse_lines(file, samples, type, count);
  const int64_t whole = gdw_count_text_samples(file->D->fragment[owner_of(file)->fragment_index].dirfd, file);
  return whole < 0 ? -1 : gdw_parse_lines(file, samples, type, MIN((int64_t)count, MAX(whole - file->pos, 0)));
}

void gdw_correct_text(struct encoding_t *encoding) {
  encoding->open = open_with_whole_lines;
  encoding->close = gdw_close_once;
  encoding->seek = seek;
  encoding->read = read_whole_lines;
  encoding->write = write_lines;
  encoding->size = size;
}
