/* A least-recently-used cache of decoded blocks, shared by all the compressed files of a dirfile. */
#include "block_cache.h"

#define BUCKETS 1024
/* How many files stay in the cache while no decoder has them open. Corrupt ones always stay, so that they stay refused. */
#define MAX_IDLE_FILES 256
/* Every compressed format has its checksum within this many bytes of the file's start or end. */
#define FINGERPRINT_BYTES 256
/* A seek point takes 40 kB. When a file needs more of them, every other one is dropped and their spacing doubles. */
#define POINTS_PER_FILE 64
#define MAX_POINTS (3 * POINTS_PER_FILE)
#define FIRST_SPACING (4 * BLOCK_BYTES)

/* An inode can be reused and a time set back, so a file is also identified by the bytes at its two ends. */
struct identity {
  double inode, modified;
  int64_t size;
  uint8_t ends[2 * FINGERPRINT_BYTES];
};

struct seek_point {
  void *state;
  int64_t input_position;
  bool has_next;
  uint8_t next;
};

struct cached_file {
  cached_file *next;
  struct identity identity;
  int references;
  struct file_facts facts;
  int64_t spacing;
  const struct codec *codec;
  /* Point i is at position (i + 1) * spacing. */
  struct seek_point points[POINTS_PER_FILE];
};

/* Both lists begin with the most recently used. */
static cached_file *files;
static struct block *newest, *oldest;
static struct block *buckets[BUCKETS];
static int max_blocks, block_count, point_count;

EMSCRIPTEN_KEEPALIVE void gdw_set_cache_size(double bytes) { max_blocks = MIN(bytes / BLOCK_BYTES, INT_MAX); }

bool gdw_caches_blocks(void) { return max_blocks > 0; }

static struct block **bucket_of(const cached_file *file, int64_t index) { return buckets + ((uintptr_t)file / 8 + index) % BUCKETS; }

static void remove_from_list(struct block *block) {
  *(block->newer ? &block->newer->older : &newest) = block->older;
  *(block->older ? &block->older->newer : &oldest) = block->newer;
}

static void make_newest(struct block *block) {
  block->newer = NULL;
  block->older = newest;
  *(newest ? &newest->newer : &oldest) = block;
  newest = block;
}

static struct block *evict(struct block *block) {
  struct block **link = bucket_of(block->file, block->index);
  while (*link != block) link = &(*link)->same_bucket;
  *link = block->same_bucket;
  remove_from_list(block);
  block_count--;
  return block;
}

struct block *gdw_find_block(const cached_file *file, int64_t index) {
  struct block *block = *bucket_of(file, index);
  while (block && (block->file != file || block->index != index)) block = block->same_bucket;
  if (!block) return NULL;
  remove_from_list(block);
  make_newest(block);
  return block;
}

struct block *gdw_new_block(void) { return block_count >= max_blocks ? evict(oldest) : malloc(sizeof(struct block)); }

void gdw_insert_block(struct block *block, const cached_file *file, int64_t index, uint32_t length) {
  block->file = file;
  block->index = index;
  block->length = length;
  block->same_bucket = *bucket_of(file, index);
  *bucket_of(file, index) = block;
  make_newest(block);
  block_count++;
}

static void drop_point(cached_file *file, int at) {
  if (!file->points[at].state) return;
  file->codec->end(file->points[at].state);
  file->points[at].state = NULL;
  point_count--;
}

static void drop_points(cached_file *file) {
  for (int at = 0; at < POINTS_PER_FILE; at++) drop_point(file, at);
}

static void free_cached_file(cached_file *file) {
  for (struct block *block = newest, *older; block; block = older) {
    older = block->older;
    if (block->file == file) free(evict(block));
  }
  drop_points(file);
  free(file);
}

static bool identify(int fd, struct identity *identity) {
  struct stat status;
  if (fstat(fd, &status)) return false;
  *identity = (struct identity){status.inode, status.modified_milliseconds, status.st_size};
  return read(fd, identity->ends, FINGERPRINT_BYTES) >= 0 && lseek(fd, MAX(status.st_size - FINGERPRINT_BYTES, 0), SEEK_SET) >= 0 &&
         read(fd, identity->ends + FINGERPRINT_BYTES, FINGERPRINT_BYTES) >= 0;
}

cached_file *gdw_acquire_cached_file(int fd) {
  struct identity identity;
  if (!identify(fd, &identity)) return NULL;
  cached_file *found = NULL;
  int idle = 0;
  for (cached_file **link = &files, *file; (file = *link);) {
    if (memcmp(&file->identity, &identity, sizeof identity) == 0) found = file;
    if (file != found && (file->references > 0 || file->facts.damage.kind == CORRUPT || ++idle <= MAX_IDLE_FILES)) {
      link = &file->next;
      continue;
    }
    *link = file->next;
    if (file != found) free_cached_file(file);
  }
  if (!found && (found = malloc(sizeof *found))) *found = (cached_file){.identity = identity, .facts = NO_FACTS, .spacing = FIRST_SPACING};
  if (!found) return NULL;
  found->references++;
  found->next = files;
  return files = found;
}

void gdw_release_cached_file(cached_file *file) { file->references--; }

struct file_facts *gdw_facts_of(cached_file *file) { return &file->facts; }

static void thin_points(cached_file *file) {
  for (int at = 0; at < POINTS_PER_FILE; at++) {
    if (at % 2 == 0) drop_point(file, at);
    else file->points[at / 2] = file->points[at], file->points[at].state = NULL;
  }
  file->spacing *= 2;
}

/* Drops the seek points of the file that was opened longest ago, other than `keeping`. */
static void make_room_for_point(const cached_file *keeping) {
  cached_file *last = NULL;
  for (cached_file *file = files; file; file = file->next)
    for (int at = 0; at < POINTS_PER_FILE && file != keeping; at++)
      if (file->points[at].state) last = file;
  if (last) drop_points(last);
}

void gdw_save_seek_point(decoder *d) {
  cached_file *file = d->cached;
  if (!d->codec->copy || d->position == 0) return;
  while (d->position > POINTS_PER_FILE * file->spacing) thin_points(file);
  if (d->position % file->spacing) return;
  struct seek_point *point = file->points + d->position / file->spacing - 1;
  if (point->state) return;
  if (point_count >= MAX_POINTS) make_room_for_point(file);
  file->codec = d->codec;
  *point = (struct seek_point){d->codec->copy(d->state), lseek(d->fd, 0, SEEK_CUR) - (d->input_end - d->input_at), d->has_next, d->next};
  point_count += point->state != NULL;
}

void gdw_use_seek_point(decoder *d, int64_t position) {
  const cached_file *file = d->cached;
  int at = MIN(position / file->spacing, POINTS_PER_FILE) - 1;
  while (at >= 0 && !file->points[at].state) at--;
  const int64_t reached = (at + 1) * file->spacing;
  if (at < 0 || (d->position >= reached && d->position <= position)) return;
  const struct seek_point *point = file->points + at;
  void *state = d->codec->copy(point->state);
  if (!state) return;
  gdw_stop_decoder(d);
  d->state = state;
  if (lseek(d->fd, point->input_position, SEEK_SET) < 0) return;
  d->position = reached;
  d->has_next = point->has_next;
  d->next = point->next;
}
