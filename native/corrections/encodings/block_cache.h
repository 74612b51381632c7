/* Caches decoded blocks of compressed files. For gzip it also keeps seek points: copies of the decoder's state, from
 * which decoding can resume in the middle of the file. */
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

/* Whether there is room for any blocks. Files have records even if there is not. */
bool gdw_caches_blocks(void);

/* Returns the cache's record of an open file, or NULL on a failure. An unchanged file gets the same record, and
 * so the same blocks, each time. The record stays valid until it is released. */
cached_file *gdw_acquire_cached_file(int fd);
void gdw_release_cached_file(cached_file *);
struct file_facts *gdw_facts_of(cached_file *);

/* Each block stays valid until the next call of gdw_new_block. */
struct block *gdw_find_block(const cached_file *, int64_t index);
/* An unused block, to be filled and then inserted or freed. NULL if memory is short. */
struct block *gdw_new_block(void);
void gdw_insert_block(struct block *, const cached_file *, int64_t index, uint32_t length);

/* Saves a seek point if one is due here. The decoder must be at the start of a block. */
void gdw_save_seek_point(decoder *);
/* Moves the decoder to the last seek point at or before `position`, unless it is already between the two. */
void gdw_use_seek_point(decoder *, int64_t position);
