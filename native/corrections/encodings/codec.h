/* What decoder.c asks of each compression format, and what the formats share. */
#pragma once

#include "damage.h"

typedef struct decoder decoder;
typedef struct cached_file cached_file;

/* One compression format. A failure is -1 with errno set; for a damaged file, it comes from `damaged`. */
struct codec {
  int (*begin)(decoder *);
  /* Gives at least one byte, or 0 at the end. If the format has blocks, it gives only bytes whose block it has checked. */
  int64_t (*decode)(decoder *, uint8_t *out, uint32_t length);
  void (*end)(void *state);
  /* Optional. The length in bytes that the file states, or 0. */
  int64_t (*stated_length)(decoder *);
  /* Optional. Goes to a sample without decoding what lies between, and returns whether it did. */
  bool (*jump)(decoder *, int64_t sample);
  /* Optional. Copies a state, so that decoding can resume from it later. NULL on a failure. */
  void *(*copy)(void *state);
  /* Optional. The low 32 bits of the length that the file has if it is whole and has one stream, or -1 on a failure. */
  int64_t (*likely_length)(decoder *);
};

struct damage {
  enum damage_kind kind;
  /* How many decoded bytes before it can be trusted. */
  int64_t sound;
};

/* What has been learnt about one state of one file. It outlives the decoder. */
struct file_facts {
  /* The decoded length, once the end has been reached, and the codec's `likely_length`. Each is -1 until then. */
  int64_t length, likely_length;
  struct damage damage;
  /* For FLAC: whether a second file has been joined to it. */
  enum { UNSEARCHED, SINGLE, JOINED } streams;
};

static const struct file_facts NO_FACTS = {-1, -1};

/* Where a block starts in the compressed file, and where it ends in the decoded one. */
struct block_place {
  int64_t input_start, end;
};

struct decoder {
  const struct codec *codec;
  void *state;
  /* The cache's record of the file, which has `facts`; and whether the cache also keeps its blocks. */
  cached_file *cached;
  struct file_facts *facts;
  bool uses_blocks;
  /* The damage that the present read knows of. */
  struct damage damage;
  int fd, sample_size, swap;
  /* The bytes given out so far; -1 after a failure or a stop, until it has started again. */
  int64_t position;
  /* While the codec runs: how many bytes of the file come before those that it is asked for. */
  int64_t decoded;
  /* For a codec that cannot jump: the length that the file stated, or 0, and its size at that time. */
  int64_t stated, stated_at_size;
  /* For xz: the blocks, if there are several. */
  struct block_place *blocks;
  int64_t block_count;
  /* If this is above 0, the file is taken to end there. */
  int64_t input_limit;
  /* One byte is decoded ahead, so that a read that ends at the last sample also verifies the checksum after it. */
  bool has_next;
  uint8_t next;
  /* Unused input is [input_at, input_end). */
  uint32_t input_at, input_end;
  uint8_t input[1 << 16];
};

extern const struct codec gdw_gzip_codec, gdw_bzip2_codec, gdw_lzma_codec, gdw_flac_codec;

static inline int fail_with(int error) {
  errno = error;
  return -1;
}

static inline int damaged(decoder *d, enum damage_kind kind, int64_t sound) {
  d->damage = (struct damage){kind, sound};
  return fail_with(EBADMSG);
}

/* The size of the compressed file in bytes, or -1. */
static inline int64_t file_size(const decoder *d) {
  struct stat file;
  if (d->input_limit > 0) return d->input_limit;
  return fstat(d->fd, &file) ? -1 : file.st_size;
}

/* Reads on in the compressed file. */
static inline int64_t read_input(decoder *d, void *bytes, int64_t length) {
  if (d->input_limit > 0) length = MIN(length, MAX(d->input_limit - lseek(d->fd, 0, SEEK_CUR), 0));
  return read(d->fd, bytes, length);
}

/* Reads elsewhere in it, and leaves the descriptor where it was. */
static inline int64_t peek_input(decoder *d, int64_t offset, void *bytes, int64_t length) {
  const int64_t before = lseek(d->fd, 0, SEEK_CUR), got = lseek(d->fd, offset, SEEK_SET) < 0 ? -1 : read_input(d, bytes, length);
  lseek(d->fd, before, SEEK_SET);
  return got;
}

/* Reads the file's last bytes. Those that a short file lacks are zeros. Returns the file's size, or -1. */
static inline int64_t peek_tail(decoder *d, uint8_t *bytes, int length) {
  const int64_t size = file_size(d), present = MIN(size, length);
  memset(bytes, 0, length);
  return size < 0 || peek_input(d, size - present, bytes + length - present, present) < 0 ? -1 : size;
}

/* The number of unused input bytes, which is 0 only at the end of the file; or -1. */
static inline int fill_input(decoder *d) {
  if (d->input_at == d->input_end) {
    const int64_t got = read_input(d, d->input, sizeof d->input);
    if (got < 0) return -1;
    d->input_at = 0;
    d->input_end = got;
  }
  return d->input_end - d->input_at;
}

/* Zeros after the last stream are padding. Anything else may be a damaged stream. */
static inline int skip_padding(decoder *d) {
  int available;
  while ((available = fill_input(d)) > 0 && d->input[d->input_at] == 0) d->input_at++;
  return available > 0 ? damaged(d, CORRUPT, d->decoded) : available;
}

/* A decoded block, which waits here until its checksum has been met. Bytes [at, end) have not been given out. */
struct block_buffer {
  uint8_t *bytes;
  uint32_t at, end, capacity;
};

static inline bool reserve_block(struct block_buffer *block, uint32_t capacity) {
  uint8_t *bytes = capacity > block->capacity ? realloc(block->bytes, capacity) : block->bytes;
  if (!bytes) return false;
  block->bytes = bytes;
  block->capacity = MAX(block->capacity, capacity);
  return true;
}

static inline int64_t take_from_block(struct block_buffer *block, uint8_t *out, uint32_t length) {
  length = MIN(length, block->end - block->at);
  memcpy(out, block->bytes + block->at, length);
  block->at += length;
  return length;
}
