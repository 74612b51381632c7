/* Corrections to the sample-index encoding, whose records each give a value and the last sample that has it. */
#include "encodings.h"

#define INDEX_SIZE 8
#define HEADER_SIZE 9

/* The first members of struct gd_siedata, which is private to GetData's sie.c. They must match it. */
struct sie_state {
  int swap;
  FILE *stream;
  int64_t record, position;
};

/* The last whole record of a file. */
struct tail {
  int64_t records, end;
  char value[16];
};

/* The size of the header, which is 0 if there is none, or -1 on a failure. The descriptor must be at the file's
 * start. */
static int header_size(int fd) {
  int64_t start[2];
  const int64_t count = read(fd, start, HEADER_SIZE);
  /* A header begins with the sample number -1. */
  return count < 0 ? -1 : count == HEADER_SIZE && start[0] == -1 ? HEADER_SIZE : 0;
}

/* GetData skips the optional header on a first read only. Otherwise it takes it for a record, which shifts all that
 * follow unless the samples are of one byte. So the stream starts after the header, and GetData never sees it. */
FILE *gdw_hook_open_sie(int fd, const char *mode) {
  if (!gdw_correcting) return fdopen(fd, mode);
  const int header = header_size(fd);
  FILE *stream = header < 0 || lseek(fd, header, SEEK_SET) < 0 ? NULL : fdopen(fd, mode);
  if (stream) stream->origin = header;
  return stream;
}

/* fstat, with the size of the records alone. */
int gdw_hook_stat_sie(const FILE *stream, struct stat *status) {
  if (fstat(fileno(stream), status)) return -1;
  status->st_size = MAX(status->st_size - stream->origin, 0);
  return 0;
}

int gdw_hook_truncate_sie(const FILE *stream, int64_t length) { return ftruncate(fileno(stream), stream->origin + length); }

static bool is_empty(int directory, const raw_file *file, gd_type_t type) {
  struct stat status;
  const int size = INDEX_SIZE + GD_SIZE(type);
  if (fstatat(directory, file->name, &status, 0)) return false;
  if (status.st_size < size) return true;
  /* No header is longer than a record. */
  if (status.st_size >= 2 * size) return false;
  const int fd = openat(directory, file->name, O_RDONLY), header = fd < 0 ? 0 : header_size(fd);
  if (fd >= 0) close(fd);
  return status.st_size - header < size;
}

static bool go_to_record(const struct sie_state *state, int64_t record, int size) {
  return lseek(fileno(state->stream), state->stream->origin + record * size, SEEK_SET) >= 0;
}

static int read_tail(const struct sie_state *state, gd_type_t type, struct tail *tail) {
  const int fd = fileno(state->stream), size = INDEX_SIZE + GD_SIZE(type);
  struct stat status;
  if (gdw_hook_stat_sie(state->stream, &status)) return -1;
  *tail = (struct tail){status.st_size / size};
  if (tail->records == 0) return 0;
  char record[INDEX_SIZE + 16];
  const int64_t before = lseek(fd, 0, SEEK_CUR);
  const bool whole = go_to_record(state, tail->records - 1, size) && read(fd, record, size) == size;
  lseek(fd, before, SEEK_SET);
  memcpy(&tail->end, record, INDEX_SIZE);
  tail->end = (state->swap ? __builtin_bswap64(tail->end) : tail->end) + 1;
  memcpy(tail->value, record + INDEX_SIZE, GD_SIZE(type));
  return whole ? 0 : -1;
}

/* Makes GetData's next seek read the file again from its start. */
static void invalidate_position(raw_file *file) {
  struct sie_state *state = file->edata;
  fflush(state->stream);
  state->position = INT64_MAX;
  file->pos = -1;
}

/* GetData cannot read a field that has no samples yet, so such a file is "open" with no state. */
static int open_file(int directory, raw_file *file, gd_type_t type, int swap, unsigned mode) {
  file[1].pos = -1;
  if (mode != GD_FILE_READ || !is_empty(directory, file, type)) return _GD_SampIndOpen(directory, file, type, swap, mode);
  file->edata = NULL;
  file->idata = file->pos = 0;
  file->mode = mode;
  return 0;
}

/* Only records the position. The read or write that follows seeks to it. */
static off64_t seek(raw_file *file, off64_t sample, gd_type_t type, unsigned mode) { return file->pos = sample; }

/* Another writer may lengthen the last record in place, so GetData's copy of it is valid only while the file's last
 * sample stays the same. file[1].pos, which this encoding does not otherwise use, remembers where the samples ended. */
static ssize_t read_samples(raw_file *file, void *samples, gd_type_t type, size_t count) {
  const int64_t first = file->pos;
  struct tail tail = {0};
  if (file->edata && read_tail(file->edata, type, &tail)) return -1;
  if (first >= tail.end) return 0;
  /* A failed read may have stopped in the middle of a record. */
  const struct sie_state *state = file->edata;
  if (ferror(state->stream) || (file[1].pos >= 0 && file[1].pos != tail.end)) invalidate_position(file);
  file[1].pos = tail.end;
  file->pos = -1;
  if (_GD_SampIndSeek(file, first, type, GD_FILE_READ) < 0) return -1;
  errno = EBADMSG;
  const ssize_t got = _GD_SampIndRead(file, samples, type, MIN(count, (uint64_t)(tail.end - first)));
  return MAX(got, -1);
}

/* Adds a record that gives `value` to the samples up to `end`, or lengthens the previous one if it has that value.
 * Returns the new end of the records. */
static char *extend(char *records, char *next, const void *value, int64_t end, int value_size, int swap) {
  if (next > records && memcmp(next - value_size, value, value_size) == 0) next -= INDEX_SIZE + value_size;
  const uint64_t last = swap ? __builtin_bswap64(end - 1) : end - 1;
  memcpy(next, &last, INDEX_SIZE);
  memcpy(next + INDEX_SIZE, value, value_size);
  return next + INDEX_SIZE + value_size;
}

/* Appends with a single write. GetData first stores a 0 where the samples will go, and a reader would see that as a
 * sample, as would everyone after a crash. */
static ssize_t append(raw_file *file, const struct tail *tail, const char *samples, gd_type_t type, size_t count) {
  static const char zero[16];
  const struct sie_state *state = file->edata;
  const int value_size = GD_SIZE(type), size = INDEX_SIZE + value_size, fd = fileno(state->stream);
  char *records = malloc((count + 2) * size), *next = records;
  if (!records) return -1;
  if (tail->records > 0) next = extend(records, next, tail->value, tail->end, value_size, state->swap);
  if (file->pos > tail->end) next = extend(records, next, zero, file->pos, value_size, state->swap);
  for (size_t i = 0; i < count; i++) next = extend(records, next, samples + i * value_size, file->pos + i + 1, value_size, state->swap);
  const bool whole = go_to_record(state, MAX(tail->records - 1, 0), size) && write(fd, records, next - records) == next - records;
  free(records);
  return whole ? (ssize_t)count : -1;
}

static ssize_t write_samples(raw_file *file, const void *samples, gd_type_t type, size_t count) {
  const int64_t first = file->pos;
  struct tail tail;
  if (read_tail(file->edata, type, &tail)) return -1;
  if (first >= tail.end) return append(file, &tail, samples, type, count);
  invalidate_position(file);
  if (_GD_SampIndSeek(file, first, type, GD_FILE_WRITE) < 0) return -1;
  const ssize_t wrote = _GD_SampIndWrite(file, samples, type, count);
  return wrote > 0 && fflush(((struct sie_state *)file->edata)->stream) ? -1 : wrote;
}

static off64_t size(int directory, raw_file *file, gd_type_t type, int swap) {
  return is_empty(directory, file, type) ? 0 : _GD_SampIndSize(directory, file, type, swap);
}

static int sync_file(raw_file *file) { return file->edata ? _GD_SampIndSync(file) : 0; }

static int close_file(raw_file *file) {
  if (file->edata) return gdw_close_once(file);
  gdw_mark_closed(file);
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
