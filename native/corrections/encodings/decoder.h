/* Decodes a compressed file as gzip, bzip2, xz or flac would: every stream in it, and an error where it is cut
 * short. */
#pragma once

#include "../corrections.h"

typedef struct decoder decoder;
typedef struct cached_file cached_file;

/* One compression format. A failure is -1, with errno set: EBADMSG if the file is damaged. */
struct codec {
  int (*begin)(decoder *);
  /* Gives at least one byte, or 0 at the end. */
  int64_t (*decode)(decoder *, uint8_t *out, uint32_t length);
  void (*end)(void *state);
  /* Optional. The length in bytes that the file states, or 0. */
  int64_t (*stated_length)(decoder *);
  /* Optional. Goes to a sample without decoding what lies between, and returns whether it did. */
  bool (*jump)(decoder *, int64_t sample);
  /* Optional. Copies a state, so that decoding can resume from it later. NULL on a failure. */
  void *(*copy)(void *state);
};

struct decoder {
  const struct codec *codec;
  void *state;
  /* NULL without a cache, or for a codec that can jump. */
  cached_file *cached;
  int fd, sample_size, swap;
  /* The bytes given out so far; -1 after a failure or a stop, until it has started again. */
  int64_t position;
  /* For a codec that cannot jump: the length that the file stated, or 0, and its size at that time. */
  int64_t stated, stated_at_size;
  /* One byte is decoded ahead, so that a read that ends at the last sample also verifies the checksum after it. */
  bool has_next;
  uint8_t next;
  /* Unused input is [input_at, input_end). */
  uint32_t input_at, input_end;
  uint8_t input[1 << 16];
};

extern const struct codec gdw_gzip_codec, gdw_bzip2_codec, gdw_lzma_codec, gdw_flac_codec;

/* Prepares a new decoder to decode from the start of its file. */
int gdw_start_decoder(decoder *);
/* Frees the codec's state. The next seek starts again from the beginning. */
void gdw_stop_decoder(decoder *);
/* Decodes the next `length` bytes, or fewer at the end of the file. With `out` NULL, they are skipped. */
int64_t gdw_decode(decoder *, uint8_t *out, int64_t length);
/* Goes to a sample, or to the end if that comes first. */
int gdw_seek_decoder(decoder *, int64_t sample);

static inline int fail_with(int error) {
  errno = error;
  return -1;
}

/* The size of the compressed file in bytes, or -1. */
static inline int64_t file_size(const decoder *d) {
  struct stat file;
  return fstat(d->fd, &file) ? -1 : file.st_size;
}
