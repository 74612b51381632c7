/* The index of a text field: how far its file has been scanned, and some seek points before that. It outlives the
 * file's descriptor, so it is checked against the file before each use. */
#include "text_index.h"

/* A scan reads this many bytes at a time, and offers a seek point after each whole block. */
#define SCAN_BLOCK 4096
#define MAX_POINTS 96
#define RECENT_SEEKS 4
/* Seeks that are fewer samples apart than this count as seeks to one place. */
#define SAME_PLACE 4096
#define COMPARED_BYTES 512
#define BUCKETS 509
/* A file that is rewritten within this many seconds may keep its modification time. */
#define MTIME_RESOLUTION 2

struct text_index {
  /* The file as it was when the index was last checked. A scan may since have found it longer. */
  struct stat status;
  /* Whether the file was then old enough that any later change must alter its time. */
  bool was_old;
  /* How far the file has been scanned. */
  struct text_position end;
  /* The first and the last bytes before `end`. They are kept from the scan itself, since the file may have been
   * rewritten by the time of a second read. */
  unsigned char head[COMPARED_BYTES], tail[COMPARED_BYTES];
  /* In the order of their offsets. */
  struct text_position *points;
  int point_count;
  /* The samples that were last sought, the latest first. */
  int64_t recent[RECENT_SEEKS];
};

/* GetData has no room for the index in its own structures. If a deleted field's address is used again, the new field
 * inherits an index that fails its check. */
static struct field {
  const raw_file *file;
  struct field *next;
  struct text_index index;
  /* Whether a writer is, or was, in the middle of appending. A last line without its newline is then no sample. */
  bool is_being_appended;
} *fields[BUCKETS];

/* Gives the field an empty index if it has none. Returns NULL if there is no memory for it. */
static struct field *field_of(const raw_file *file) {
  struct field **link = fields + (uintptr_t)file % BUCKETS;
  while (*link && (*link)->file != file) link = &(*link)->next;
  if (!*link && !(*link = calloc(1, sizeof **link))) return NULL;
  (*link)->file = file;
  return *link;
}

static struct text_index *index_of(const raw_file *file) {
  struct field *field = field_of(file);
  return field ? &field->index : NULL;
}

EMSCRIPTEN_KEEPALIVE void gdw_set_being_appended(DIRFILE *D, const char *name, int is_so) {
  struct field *field = field_of(find_field(D, name)->e->u.raw.file);
  if (!field) abort();
  field->is_being_appended = is_so;
}

bool gdw_is_being_appended(const raw_file *file) {
  const struct field *field = field_of(file);
  return field && field->is_being_appended;
}

static int64_t whole_samples(const raw_file *file, const struct text_position *end) {
  return end->samples - (end->in_line && gdw_is_being_appended(file));
}

static void clear(struct text_index *index) {
  free(index->points);
  *index = (struct text_index){0};
}

void gdw_forget_text(const raw_file *file) {
  struct text_index *index = index_of(file);
  if (index) clear(index);
}

static int64_t read_at(int fd, int64_t offset, void *bytes, int length) {
  return lseek(fd, offset, SEEK_SET) < 0 ? -1 : read(fd, bytes, length);
}

static int compared_length(const struct text_index *index) { return MIN(index->end.offset, COMPARED_BYTES); }

/* Whether the file still has the remembered head and tail, or -1 on a failure. */
static int has_same_ends(const struct text_index *index, int fd) {
  unsigned char bytes[COMPARED_BYTES];
  const int length = compared_length(index);
  const int64_t tail_offset = index->end.offset - length;
  int64_t got = read_at(fd, 0, bytes, length);
  if (got != length || memcmp(bytes, index->head, length)) return got < 0 ? -1 : 0;
  if (tail_offset > 0) got = read_at(fd, tail_offset, bytes, length);
  return got < 0 ? -1 : got == length && memcmp(bytes, index->tail, length) == 0;
}

/* Without statx, Node reports a file's ctime as its birth time. */
static bool has_birth_time(const struct stat *status) { return status->birth_milliseconds != status->changed_milliseconds; }

/* A new file may be given the inode number of one that has been deleted. */
static bool is_same_file(const struct stat *before, const struct stat *now) {
  return before->inode == now->inode &&
         (before->birth_milliseconds == now->birth_milliseconds || (!has_birth_time(before) && !has_birth_time(now)));
}

static bool is_unchanged(const struct stat *before, const struct stat *now) {
  return is_same_file(before, now) && before->st_size == now->st_size &&
         before->modified_milliseconds == now->modified_milliseconds &&
         before->changed_milliseconds == now->changed_milliseconds;
}

static bool may_be_append(const struct stat *before, const struct stat *now) {
  return is_unchanged(before, now) || (is_same_file(before, now) && now->st_size > before->st_size);
}

/* Empties the index unless the open file seems to be the one that was scanned, with at most an append since. Returns
 * false on a failure. */
static bool check(struct text_index *index, int fd) {
  const int64_t now = time(NULL);
  struct stat status;
  if (fstat(fd, &status)) return false;
  if (index->end.offset > 0) {
    const int same_ends = has_same_ends(index, fd);
    if (same_ends < 0) return false;
    /* An append sets the file's time before its size, so a second look may save scanning the whole file. */
    if (same_ends && !may_be_append(&index->status, &status) && fstat(fd, &status)) return false;
    if (!same_ends || !may_be_append(&index->status, &status)) clear(index);
  }
  index->status = status;
  index->was_old = now - status.st_mtime > MTIME_RESOLUTION;
  return true;
}

/* What it would cost to do without a point: the gap that it would leave, in proportion to its distance from where the
 * next seek is likely to go. So the points lie close together near the end and near recent seeks, and thin out with
 * distance. The limit on the distance keeps some in every part of the file. */
static double worth_of_point(const struct text_index *index, int point) {
  const struct text_position *at = index->points + point;
  const int64_t before = point > 0 ? at[-1].offset : 0;
  const int64_t after = point + 1 < index->point_count ? at[1].offset : index->end.offset;
  int64_t distance = MIN(index->end.samples - at->samples, index->end.samples / 8);
  for (int i = 0; i < RECENT_SEEKS; i++)
    if (index->recent[i] > 0) distance = MIN(distance, llabs(index->recent[i] - at->samples));
  return (double)(after - before) / (distance + 1);
}

static void remove_cheapest_point(struct text_index *index) {
  int cheapest = 0;
  double least = INFINITY;
  for (int point = 0; point < index->point_count; point++) {
    const double worth = worth_of_point(index, point);
    if (worth >= least) continue;
    least = worth;
    cheapest = point;
  }
  struct text_position *at = index->points + cheapest;
  memmove(at, at + 1, (--index->point_count - cheapest) * sizeof *at);
}

static void add_point(struct text_index *index, const struct text_position *position) {
  int point = index->point_count;
  while (point > 0 && index->points[point - 1].offset > position->offset) point--;
  if (point > 0 && index->points[point - 1].offset == position->offset) return;
  struct text_position *points = realloc(index->points, (index->point_count + 1) * sizeof *points);
  /* A missing point only makes a later scan longer. */
  if (!points) return;
  index->points = points;
  memmove(points + point + 1, points + point, (index->point_count++ - point) * sizeof *points);
  points[point] = *position;
  if (index->point_count > MAX_POINTS) remove_cheapest_point(index);
}

static void note_seek(struct text_index *index, int64_t sample) {
  int replaced = 0;
  while (replaced < RECENT_SEEKS - 1 && llabs(index->recent[replaced] - sample) >= SAME_PLACE) replaced++;
  memmove(index->recent + 1, index->recent, replaced * sizeof *index->recent);
  index->recent[0] = sample;
}

/* Moves the end of the index on to `end`. `bytes` are those between the two. */
static void extend(struct text_index *index, const unsigned char *bytes, const struct text_position *end) {
  const int length = end->offset - index->end.offset, had = compared_length(index);
  memcpy(index->head + had, bytes, MIN(length, COMPARED_BYTES - had));
  const int added = MIN(length, COMPARED_BYTES), kept = MIN(had, COMPARED_BYTES - added);
  memmove(index->tail, index->tail + had - kept, kept);
  memcpy(index->tail + kept, bytes + length - added, added);
  index->end = *end;
}

/* The last known position that is not beyond the start of a sample. */
static struct text_position position_before(const struct text_index *index, int64_t sample) {
  if (index->end.samples <= sample) return index->end;
  for (int point = index->point_count - 1; point >= 0; point--)
    if (index->points[point].samples <= sample) return index->points[point];
  return (struct text_position){0};
}

/* Does the work of gdw_find_text_sample, and adds what it learns to the index. */
static int scan(struct text_index *index, int fd, int64_t sample, struct text_position *found) {
  unsigned char block[SCAN_BLOCK];
  struct text_position at = position_before(index, sample);
  for (;;) {
    const bool is_new = at.offset == index->end.offset;
    const int length = read_at(fd, at.offset, block, SCAN_BLOCK - at.offset % SCAN_BLOCK);
    if (length < 0) return -1;
    int passed = 0;
    while (passed < length && pass_text_byte(&at, block[passed], sample)) passed++;
    *found = at;
    if (is_new) extend(index, block, found);
    if (length == 0 || passed < length) return length > 0;
    if (at.offset % SCAN_BLOCK == 0 && at.offset <= index->end.offset) add_point(index, found);
  }
}

int gdw_find_text_sample(const raw_file *file, int64_t sample, struct text_position *found) {
  struct text_index *index = index_of(file);
  if (!index || !check(index, file->idata)) return -1;
  note_seek(index, sample);
  return scan(index, file->idata, sample, found);
}

int64_t gdw_count_text_samples(int directory, const raw_file *file) {
  struct text_index *index = index_of(file);
  if (!index) return -1;
  struct stat status;
  if (index->was_old && index->end.offset == index->status.st_size) {
    if (fstatat(directory, file->name, &status, 0)) return -1;
    if (is_unchanged(&index->status, &status)) return whole_samples(file, &index->end);
  }

  const int fd = openat(directory, file->name, O_RDONLY);
  if (fd < 0) return -1;
  struct text_position end;
  const bool counted = check(index, fd) && scan(index, fd, INT64_MAX, &end) == 0;
  const int cause = errno;
  close(fd);
  errno = cause;
  return counted ? whole_samples(file, &end) : -1;
}
