/* gzip, bzip2 and xz files, each of which may hold several streams one after another. */
#include "decoder.h"

/* The number of unused input bytes, which is 0 only at the end of the file; or -1. */
static int fill_input(decoder *d) {
  if (d->input_at == d->input_end) {
    const int64_t got = read(d->fd, d->input, sizeof d->input);
    if (got < 0) return -1;
    d->input_at = 0;
    d->input_end = got;
  }
  return d->input_end - d->input_at;
}

struct gzip {
  z_stream stream;
  bool between_streams;
};

static int begin_gzip(decoder *d) {
  struct gzip *state = d->state = calloc(1, sizeof *state);
  return state && inflateInit2(&state->stream, 16 + MAX_WBITS) == Z_OK ? 0 : fail_with(ENOMEM);
}

/* Like gzip, take zeros after the last stream for padding. Anything else may be a damaged stream. */
static int skip_padding(decoder *d) {
  int available;
  while ((available = fill_input(d)) > 0 && d->input[d->input_at] == 0) d->input_at++;
  return available > 0 ? fail_with(EBADMSG) : available;
}

static int64_t decode_gzip(decoder *d, uint8_t *out, uint32_t length) {
  struct gzip *state = d->state;
  z_stream *z = &state->stream;
  z->next_out = out;
  z->avail_out = length;
  while (z->avail_out == length) {
    const int available = fill_input(d);
    if (available < 0) return -1;
    z->next_in = d->input + d->input_at;
    z->avail_in = available;
    if (state->between_streams) {
      if (available == 0 || *z->next_in == 0) return skip_padding(d);
      inflateReset(z);
    }
    const int status = inflate(z, Z_NO_FLUSH);
    d->input_at = z->next_in - d->input;
    if (status != Z_OK && status != Z_STREAM_END) return fail_with(status == Z_MEM_ERROR ? ENOMEM : EBADMSG);
    state->between_streams = status == Z_STREAM_END;
  }
  return length - z->avail_out;
}

static void end_gzip(void *state) {
  inflateEnd(state);
  free(state);
}

static void *copy_gzip(void *original) {
  struct gzip *from = original, *to = malloc(sizeof *to);
  if (to && inflateCopy(&to->stream, &from->stream) == Z_OK) {
    to->between_streams = from->between_streams;
    return to;
  }
  free(to);
  return NULL;
}

struct bzip2 {
  bz_stream stream;
  bool between_streams, past_first, finished;
};

static int begin_bzip2(decoder *d) {
  d->state = calloc(1, sizeof(struct bzip2));
  return d->state && BZ2_bzDecompressInit(d->state, 0, 0) == BZ_OK ? 0 : fail_with(ENOMEM);
}

static int64_t decode_bzip2(decoder *d, uint8_t *out, uint32_t length) {
  struct bzip2 *state = d->state;
  bz_stream *z = &state->stream;
  z->next_out = (char *)out;
  z->avail_out = length;
  while (z->avail_out == length && !state->finished) {
    const int available = fill_input(d);
    if (available < 0) return -1;
    if (state->between_streams) {
      if (available == 0) return 0;
      BZ2_bzDecompressEnd(z);
      if (BZ2_bzDecompressInit(z, 0, 0) != BZ_OK) return fail_with(ENOMEM);
    }
    z->next_in = (char *)d->input + d->input_at;
    z->avail_in = available;
    const int status = BZ2_bzDecompress(z);
    d->input_at = (uint8_t *)z->next_in - d->input;
    /* Like bzip2, pass over whatever follows the last stream. */
    state->finished = status == BZ_DATA_ERROR_MAGIC && state->past_first;
    if (status < BZ_OK && !state->finished) return fail_with(status == BZ_MEM_ERROR ? ENOMEM : EBADMSG);
    if (status == BZ_OK && available == 0 && z->avail_out == length) return fail_with(EBADMSG);
    state->past_first |= state->between_streams = status == BZ_STREAM_END;
  }
  return length - z->avail_out;
}

static void end_bzip2(void *state) {
  BZ2_bzDecompressEnd(state);
  free(state);
}

static int begin_lzma(decoder *d) {
  d->state = calloc(1, sizeof(lzma_stream));
  return d->state && lzma_auto_decoder(d->state, UINT64_MAX, LZMA_CONCATENATED) == LZMA_OK ? 0 : fail_with(ENOMEM);
}

static int64_t decode_lzma(decoder *d, uint8_t *out, uint32_t length) {
  lzma_stream *z = d->state;
  z->next_out = out;
  z->avail_out = length;
  for (lzma_ret status = LZMA_OK; z->avail_out == length && status == LZMA_OK;) {
    const int available = fill_input(d);
    if (available < 0) return -1;
    z->next_in = d->input + d->input_at;
    z->avail_in = available;
    status = lzma_code(z, available ? LZMA_RUN : LZMA_FINISH);
    d->input_at = z->next_in - d->input;
    if (status != LZMA_OK && status != LZMA_STREAM_END) return fail_with(status == LZMA_MEM_ERROR ? ENOMEM : EBADMSG);
  }
  return length - z->avail_out;
}

static void end_lzma(void *state) {
  lzma_end(state);
  free(state);
}

/* Reads the length from the index at the end of each stream. The old .lzma format has no index, and gives 0. */
static int64_t stated_length_of_xz(decoder *d) {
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
  lzma_index_end(index, NULL);
  lzma_end(&z);
  return length;
}

const struct codec gdw_gzip_codec = {begin_gzip, decode_gzip, end_gzip, .copy = copy_gzip};
const struct codec gdw_bzip2_codec = {begin_bzip2, decode_bzip2, end_bzip2};
const struct codec gdw_lzma_codec = {begin_lzma, decode_lzma, end_lzma, stated_length_of_xz};
