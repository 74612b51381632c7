/* gzip files, which may hold several streams one after another. Each has one checksum, at its end. */
#include "codec.h"

#define TRAILER_BYTES 8
/* Deflate cannot compress by more than this. */
#define MAX_RATIO 1032
/* Damage in a stream's last block changes the decoded length by less than this. */
#define MAX_LAST_BLOCK (1 << 23)

struct gzip {
  z_stream stream;
  bool between_streams;
  /* The decoded length of the streams that are finished, and so verified. */
  int64_t verified;
};

static int begin(decoder *d) {
  struct gzip *state = d->state = calloc(1, sizeof *state);
  return state && inflateInit2(&state->stream, 16 + MAX_WBITS) == Z_OK ? 0 : fail_with(ENOMEM);
}

static int64_t likely_length(decoder *d) {
  uint32_t length;
  return peek_tail(d, (uint8_t *)&length, sizeof length) < 0 ? -1 : length;
}

/* The input has run out. A wrong bit can cause that too, by hiding the stream's end, and what was decoded is then wrong.
 * Such a file still ends with a length that would suit it, which a file that was cut is unlikely to do. */
static int fail_at_end(decoder *d) {
  const struct gzip *state = d->state;
  uint8_t tail[TRAILER_BYTES];
  uint32_t stated, checksum = state->stream.adler;
  const int64_t size = peek_tail(d, tail, sizeof tail), length = d->decoded - state->verified;
  if (size < 0) return -1;
  memcpy(&stated, tail + 4, 4);
  bool has_checksum = false;
  for (int at = 1; at <= 4; at++) has_checksum |= length > 0 && memcmp(tail + at, &checksum, 4) == 0;
  const int64_t consumed = state->stream.total_in, stated_in_full = length + (int32_t)(stated - (uint32_t)length);
  const bool suits = stated_in_full > 0 && llabs(stated_in_full - length) < MAX_LAST_BLOCK &&
                     stated_in_full >= consumed / 2 - 64 && stated_in_full <= consumed * MAX_RATIO;
  return suits && !has_checksum && length > 0 ? damaged(d, CORRUPT, state->verified) : damaged(d, CUT, d->decoded);
}

static int64_t decode(decoder *d, uint8_t *out, uint32_t length) {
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
    if (status == Z_MEM_ERROR) return fail_with(ENOMEM);
    if (status == Z_BUF_ERROR) return fail_at_end(d);
    if (status != Z_OK && status != Z_STREAM_END) return damaged(d, CORRUPT, state->verified);
    if ((state->between_streams = status == Z_STREAM_END)) state->verified = d->decoded + (length - z->avail_out);
  }
  return length - z->avail_out;
}

static void end(void *state) {
  inflateEnd(state);
  free(state);
}

static void *copy(void *original) {
  struct gzip *from = original, *to = malloc(sizeof *to);
  if (to) *to = *from;
  if (to && inflateCopy(&to->stream, &from->stream) == Z_OK) return to;
  free(to);
  return NULL;
}

const struct codec gdw_gzip_codec = {begin, decode, end, .copy = copy, .likely_length = likely_length};
