/* bzip2 files, which may hold several streams one after another. Each block has a checksum, and so has each stream. */
#include "codec.h"

/* A block usually decodes to less than this, but one with long runs can decode to 46 MB. */
#define USUAL_BLOCK (1 << 20)
/* A stream ends with a mark and a checksum, which take at most this many bytes. A block's header takes more. */
#define STREAM_END_BYTES 11

struct bzip2 {
  bz_stream stream;
  bool between_streams;
  struct block_buffer block;
};

static int begin(decoder *d) {
  d->state = calloc(1, sizeof(struct bzip2));
  return d->state && BZ2_bzDecompressInit(d->state, 0, 0) == BZ_OK ? 0 : fail_with(ENOMEM);
}

/* With no input, the library stops once it has given out the block that it has, and has checked it. */
static int drain(struct bzip2 *state) {
  bz_stream *z = &state->stream;
  struct block_buffer *block = &state->block;
  int status;
  z->avail_in = 0;
  do {
    if (block->end == block->capacity && !reserve_block(block, MAX(2 * block->capacity, USUAL_BLOCK / 16))) return BZ_MEM_ERROR;
    z->next_out = (char *)block->bytes + block->end;
    z->avail_out = block->capacity - block->end;
    status = BZ2_bzDecompress(z);
    block->end = block->capacity - z->avail_out;
  } while (status == BZ_OK && z->avail_out == 0);
  return status;
}

/* Returns 1 with the next block in the buffer, 0 at the end, or -1. */
static int load_block(decoder *d) {
  struct bzip2 *state = d->state;
  bz_stream *z = &state->stream;
  if (state->block.capacity > USUAL_BLOCK) {
    free(state->block.bytes);
    state->block = (struct block_buffer){0};
  }
  state->block.at = state->block.end = 0;
  bool has_started_stream = d->decoded == 0;
  for (int64_t consumed = 0; state->block.end == 0;) {
    const int available = fill_input(d);
    if (available < 0) return -1;
    if (state->between_streams) {
      if (available == 0 || d->input[d->input_at] == 0) return skip_padding(d);
      BZ2_bzDecompressEnd(z);
      if (BZ2_bzDecompressInit(z, 0, 0) != BZ_OK) return fail_with(ENOMEM);
      has_started_stream = true;
    }
    if (available == 0) return damaged(d, CUT, d->decoded);
    /* With no room for output, the library stops once it has read a block. */
    z->next_in = (char *)d->input + d->input_at;
    z->avail_in = available;
    z->avail_out = 0;
    int status = BZ2_bzDecompress(z);
    consumed += available - z->avail_in;
    d->input_at += available - z->avail_in;
    if (status == BZ_OK) status = drain(state);
    if (status == BZ_MEM_ERROR) return fail_with(ENOMEM);
    /* If the stream's own checksum is wrong, its last byte is withheld, so that a read of the whole file fails. */
    if (status < BZ_OK) return damaged(d, CORRUPT, d->decoded - (!has_started_stream && consumed <= STREAM_END_BYTES));
    state->between_streams = status == BZ_STREAM_END;
  }
  return 1;
}

static int64_t decode(decoder *d, uint8_t *out, uint32_t length) {
  struct block_buffer *block = &((struct bzip2 *)d->state)->block;
  const int loaded = block->at < block->end ? 1 : load_block(d);
  return loaded > 0 ? take_from_block(block, out, length) : loaded;
}

static void end(void *state) {
  BZ2_bzDecompressEnd(state);
  free(((struct bzip2 *)state)->block.bytes);
  free(state);
}

const struct codec gdw_bzip2_codec = {begin, decode, end};
