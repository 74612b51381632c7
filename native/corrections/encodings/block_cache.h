/* Decoded blocks of compressed files, and points from which a gzip file can be decoded on. */
#pragma once

#include "decoder.h"

#define BLOCK_BYTES (1 << 18)

struct block {
  struct block *newer, *older, *same_bucket;
  const cached_file *file;
  int64_t index;
  /* Less than BLOCK_BYTES only at the end of the file. */
  uint32_t length;
  uint8_t bytes[BLOCK_BYTES];
};

/* NULL if there is no cache. The same bytes on disk give the same record, until all its users have left it. */
cached_file *gdw_acquire_cached_file(int fd);
void gdw_release_cached_file(cached_file *);
/* The decoded length in bytes: -1 until the end has been reached. */
int64_t *gdw_cached_length(cached_file *);

/* Each block stays valid until the next call of gdw_new_block. */
struct block *gdw_find_block(const cached_file *, int64_t index);
/* An unused block, to be filled and then kept or freed. NULL if memory is short. */
struct block *gdw_new_block(void);
void gdw_insert_block(struct block *, const cached_file *, int64_t index, uint32_t length);

/* Call with the decoder at the start of a block. */
void gdw_save_seek_point(decoder *);
/* Takes the decoder to the last point at or before `position`, if that is better than where it is. */
void gdw_use_seek_point(decoder *, int64_t position);
