/* xz files, which may hold several streams of several blocks, each with a checksum; and the old .lzma files, with none. */
#include "codec.h"

/* A larger block is given out before its checksum is met, as a file's only block is. */
#define MAX_BUFFERED_BLOCK (1 << 28)

struct lzma {
  lzma_stream stream;
  /* The block that comes next, and how many bytes have been verified. */
  int64_t block_index, verified;
  struct block_buffer block;
  /* A block has been checked once the first byte of the next has come, so that byte waits here. */
  bool has_ahead;
  uint8_t ahead;
};

static int begin(decoder *d) {
  d->state = calloc(1, sizeof(struct lzma));
  return d->state && lzma_auto_decoder(d->state, UINT64_MAX, LZMA_CONCATENATED) == LZMA_OK ? 0 : fail_with(ENOMEM);
}

/* The input has run out. If the file still ends as an xz file does, then a length within it is wrong. */
static int fail_at_end(decoder *d) {
  uint8_t tail[2];
  if (peek_tail(d, tail, sizeof tail) < 0) return -1;
  const bool is_cut = d->stated == 0 && memcmp(tail, "YZ", 2) != 0;
  return is_cut ? damaged(d, CUT, d->decoded) : damaged(d, CORRUPT, ((struct lzma *)d->state)->verified);
}

static int64_t decode_unchecked(decoder *d, uint8_t *out, uint32_t length) {
  struct lzma *state = d->state;
  lzma_stream *z = &state->stream;
  if (state->has_ahead) {
    state->has_ahead = false;
    *out = state->ahead;
    return 1;
  }
  z->next_out = out;
  z->avail_out = length;
  for (lzma_ret status = LZMA_OK; z->avail_out == length && status == LZMA_OK;) {
    const int available = fill_input(d);
    if (available < 0) return -1;
    z->next_in = d->input + d->input_at;
    z->avail_in = available;
    status = lzma_code(z, available ? LZMA_RUN : LZMA_FINISH);
    d->input_at = z->next_in - d->input;
    if (status == LZMA_MEM_ERROR) return fail_with(ENOMEM);
    if (status == LZMA_BUF_ERROR) return fail_at_end(d);
    if (status != LZMA_OK && status != LZMA_STREAM_END) return damaged(d, CORRUPT, state->verified);
  }
  return length - z->avail_out;
}

static int load_block(decoder *d, uint32_t size) {
  struct lzma *state = d->state;
  struct block_buffer *block = &state->block;
  if (!reserve_block(block, size)) return fail_with(ENOMEM);
  int64_t got = 1;
  for (block->at = block->end = 0; block->end < size && got > 0; block->end += got)
    if ((got = decode_unchecked(d, block->bytes + block->end, size - block->end)) < 0) return -1;
  if ((got = decode_unchecked(d, &state->ahead, 1)) < 0) return -1;
  state->has_ahead = got > 0;
  /* Damage can make a block longer, and the byte is then still one of its own. */
  const int64_t next = state->block_index + 1;
  if (got > 0 && (next == d->block_count || state->stream.total_in < d->blocks[next].input_start + LZMA_BLOCK_HEADER_SIZE_MIN))
    return damaged(d, CORRUPT, state->verified);
  state->verified = d->decoded + block->end;
  return 0;
}

static int64_t decode(decoder *d, uint8_t *out, uint32_t length) {
  struct lzma *state = d->state;
  if (state->block.at < state->block.end) return take_from_block(&state->block, out, length);
  while (state->block_index < d->block_count && d->blocks[state->block_index].end <= d->decoded) state->block_index++;
  if (state->block_index == d->block_count) return decode_unchecked(d, out, length);
  const int64_t start = state->block_index ? d->blocks[state->block_index - 1].end : 0, end = d->blocks[state->block_index].end;
  if (end - start > MAX_BUFFERED_BLOCK) return decode_unchecked(d, out, MIN(length, end - d->decoded));
  return load_block(d, end - start) ? -1 : take_from_block(&state->block, out, length);
}

static void end(void *state) {
  lzma_end(state);
  free(((struct lzma *)state)->block.bytes);
  free(state);
}

static void list_blocks(decoder *d, const lzma_index *index) {
  const uint64_t count = lzma_index_block_count(index);
  if (count < 2) return;
  if (!(d->blocks = malloc(count * sizeof *d->blocks))) abort();
  lzma_index_iter at;
  for (lzma_index_iter_init(&at, index); !lzma_index_iter_next(&at, LZMA_INDEX_ITER_NONEMPTY_BLOCK);)
    d->blocks[d->block_count++] =
        (struct block_place){at.block.compressed_file_offset, at.block.uncompressed_file_offset + at.block.uncompressed_size};
}

/* Reads the length from the index at the end of each stream. The old .lzma format has no index, and gives 0. */
static int64_t stated_length(decoder *d) {
  lzma_stream z = LZMA_STREAM_INIT;
  lzma_index *index = NULL;
  const int64_t size = file_size(d);
  lzma_ret status = size < 0 ? LZMA_PROG_ERROR : lzma_file_info_decoder(&z, &index, UINT64_MAX, size);
  for (lseek(d->fd, 0, SEEK_SET); status == LZMA_OK || status == LZMA_SEEK_NEEDED; status = lzma_code(&z, LZMA_RUN)) {
    if (status == LZMA_SEEK_NEEDED) lseek(d->fd, z.seek_pos, SEEK_SET);
    else if (z.avail_in > 0) continue;
    const int64_t got = read(d->fd, d->input, BUFSIZ);
    if (got <= 0) break;
    z.next_in = d->input;
    z.avail_in = got;
  }
  const int64_t length = status == LZMA_STREAM_END ? lzma_index_uncompressed_size(index) : 0;
  if (length > 0) list_blocks(d, index);
  lzma_index_end(index, NULL);
  lzma_end(&z);
  return length;
}

const struct codec gdw_lzma_codec = {begin, decode, end, stated_length};
