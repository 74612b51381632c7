/* Corrections to the sample-index encoding, whose records each give a value and the last sample that has it. */
#include "damage.h"
#include "encodings.h"

#define INDEX_SIZE 8
#define HEADER_SIZE 9
/* A read takes the file in windows of at most this many bytes. */
#define WINDOW_BYTES 65536
/* A window has this many more records than the samples can need, so that a short step forward takes no search. */
#define SPARE_RECORDS 400
/* How often to search for a record that another writer keeps moving. */
#define MAX_SEARCHES 8
/* JavaScript cannot count samples beyond this. */
#define MAX_INDEX (1LL << 53)

/* The first members of struct gd_siedata, which is private to GetData's sie.c. They must match it. */
struct sie_state {
  int swap;
  FILE *stream;
  /* The number of the current record, the next sample to read, and the current record's last sample. */
  int64_t record, position, last_sample;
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

static int64_t last_sample_of(const struct sie_state *state, const void *record) {
  int64_t index;
  memcpy(&index, record, INDEX_SIZE);
  return state->swap ? __builtin_bswap64(index) : index;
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
  tail->end = last_sample_of(state, record) + 1;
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
  if (mode != GD_FILE_READ || !is_empty(directory, file, type)) return _GD_SampIndOpen(directory, file, type, swap, mode);
  file->edata = NULL;
  file->idata = file->pos = 0;
  file->mode = mode;
  return 0;
}

/* Only records the position. The read or write that follows seeks to it. */
static off64_t seek(raw_file *file, off64_t sample, gd_type_t type, unsigned mode) { return file->pos = sample; }

/* Makes the record that has this sample the current one, by bisection. Returns 1 if there is one, 0 if the file ends
 * before the sample, and -1 on a failure. */
static int find_record(struct sie_state *state, int64_t sample, int size) {
  struct stat status;
  if (gdw_hook_stat_sie(state->stream, &status)) return -1;
  const int64_t records = status.st_size / size;
  int64_t low = 0, high = records;
  /* The last record is tried first, which settles a read beyond the end at once. */
  for (int64_t tried = records - 1; low < high; tried = low + (high - low) / 2) {
    char index[INDEX_SIZE];
    const int got = go_to_record(state, tried, size) ? read(fileno(state->stream), index, INDEX_SIZE) : -1;
    if (got < 0) return -1;
    if (got == INDEX_SIZE && last_sample_of(state, index) < sample) low = tried + 1;
    else high = tried;
  }
  state->record = low;
  return low < records;
}

/* Has GetData expand records that are in memory. They must cover the samples, and the first must have sample `first`. */
static ssize_t expand(raw_file *file, unsigned char *records, int length, int64_t first, void *samples, gd_type_t type,
                      size_t count) {
  struct sie_state *state = file->edata;
  FILE *const on_disk = state->stream, in_memory = {.at_end = true, .read_end = length, .buffer = records};
  state->stream = &in_memory;
  state->position = first;
  state->last_sample = first - 1;
  const ssize_t got = _GD_SampIndRead(file, samples, type, count);
  state->stream = on_disk;
  return got;
}

/* Reads a window of records from the disk, starting two before the current one, and takes what samples it can from
 * them. Returns how many, which is 0 if sample `first` is not in the window, or -1 on a failure. */
static ssize_t read_window(raw_file *file, int64_t first, void *samples, gd_type_t type, size_t count) {
  struct sie_state *state = file->edata;
  unsigned char window[WINDOW_BYTES];
  const int size = INDEX_SIZE + GD_SIZE(type), wanted = MIN(count + SPARE_RECORDS, WINDOW_BYTES / size);
  const int64_t start = MAX(state->record - 2, 0);
  const int length = go_to_record(state, start, size) ? read(fileno(state->stream), window, wanted * size) : -1;
  if (length < 0) return -1;

  /* A wrong index shows only beside its neighbours, so the record after the last that is used is checked too. */
  const int records = length / size, usable = records - (records == wanted);
  int skipped = 0, used = 0;
  int64_t last = -1;
  for (; used < records; used++) {
    const int64_t next = last_sample_of(state, window + used * size);
    const bool is_enough = used == usable || last - first >= (int64_t)count - 1;
    if (next <= last) {
      /* Either of the two may be the wrong one, unless this one does not fit after the record before them either. */
      const int64_t before = used >= 2 ? last_sample_of(state, window + (used - 2) * size) : -1;
      const bool is_last_sound = next <= before + 1 && next < last;
      if (is_enough && is_last_sound) break;
      const int64_t readable = used < 2 && start > 0 ? -1 : (is_last_sound ? last : before) + 1;
      return gdw_report_damage(file, BAD_INDEX, readable, start + used + 1);
    }
    if (is_enough) break;
    last = next;
    if (last < first) skipped++;
  }
  /* Only the record before it shows where a record's samples start, and that one needs its neighbour too. */
  if (skipped == used || (skipped < 2 && start > 0)) return 0;
  const ssize_t got = expand(file, window + skipped * size, (used - skipped) * size, first, samples, type,
                             MIN(count - 1, last - first) + 1);
  state->record = start + used - 1;
  return got;
}

/* As read_window, but it first searches for the record, and returns 0 only at the end of the file. */
static ssize_t search_and_read(raw_file *file, int64_t first, void *samples, gd_type_t type, size_t count) {
  for (int searches = 0; searches < MAX_SEARCHES; searches++) {
    const int found = find_record(file->edata, first, INDEX_SIZE + GD_SIZE(type));
    if (found <= 0) return found;
    const ssize_t got = read_window(file, first, samples, type, count);
    if (got != 0) return got;
  }
  errno = EAGAIN;
  return -1;
}

/* Another writer can change any record without changing the file's size or time. So all that is kept from one read to
 * the next is the number of the current record, as a guess at where to look. */
static ssize_t read_samples(raw_file *file, void *samples, gd_type_t type, size_t count) {
  const struct sie_state *state = file->edata;
  const int64_t first = file->pos;
  size_t done = 0;
  while (state && done < count) {
    char *const next = (char *)samples + done * GD_SIZE(type);
    ssize_t got = state->record < 0 ? 0 : read_window(file, first + done, next, type, count - done);
    /* Damage that a wrong guess runs into may lie before the samples that are wanted. */
    if (got == 0 || (got < 0 && done == 0 && errno == EBADMSG))
      got = search_and_read(file, first + done, next, type, count - done);
    if (got < 0) return -1;
    if (got == 0) break;
    done += got;
  }
  return done;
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

/* GetData takes the last index for the length, without comparing it to the one before. */
static off64_t size(int directory, raw_file *file, gd_type_t type, int swap) {
  const int size = INDEX_SIZE + GD_SIZE(type), fd = openat(directory, file->name, O_RDONLY);
  if (fd < 0) return -1;
  const int header = header_size(fd);
  struct stat status;
  char tail[2 * (INDEX_SIZE + 16)];
  const int64_t records = header < 0 || fstat(fd, &status) ? -1 : MAX(status.st_size - header, 0) / size, kept = MIN(records, 2);
  const int64_t got = records < 0 || lseek(fd, header + (records - kept) * size, SEEK_SET) < 0 ? -1 : read(fd, tail, kept * size);
  const int cause = errno;
  close(fd);
  errno = cause;
  if (got < size) return got < 0 ? -1 : 0;
  const struct sie_state order = {swap};
  const int64_t before = got < 2 * size ? -1 : last_sample_of(&order, tail), last = last_sample_of(&order, tail + got / size * size - size);
  if (last > MAX(before, -1) && last < MAX_INDEX) return last + 1;
  return gdw_size_limit <= before ? gdw_size_limit : gdw_report_damage(file, BAD_INDEX, -1, records);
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
