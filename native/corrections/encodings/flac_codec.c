/* FLAC files. A sample of more than two bytes is stored as several 16-bit channels. */
#include "codec.h"

/* For a sample that is fewer than this many ahead, decoding is quicker than seeking. */
#define NEAR_SAMPLES 16384
/* Some programs add a tag of this size after the audio. */
#define ID3V1_BYTES 128

struct flac {
  FLAC__StreamDecoder *stream;
  /* The frame that was decoded last. */
  struct block_buffer frame;
  /* The sample after it, and the length that the file states. */
  uint64_t next_sample, length;
  bool has_header, has_run_out, has_surplus, is_finished;
  int failure;
};

static struct flac *state_of(void *context) { return ((decoder *)context)->state; }

static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder *stream, FLAC__byte *bytes, __SIZE_TYPE__ *length, void *context) {
  const int64_t got = read_input(context, bytes, *length);
  *length = MAX(got, 0);
  if (got > 0) return FLAC__STREAM_DECODER_READ_STATUS_CONTINUE;
  if (got == 0 && !state_of(context)->failure) state_of(context)->has_run_out = true;
  if (got == 0) return FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
  state_of(context)->failure = errno;
  return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
}

static FLAC__StreamDecoderSeekStatus on_seek(const FLAC__StreamDecoder *stream, FLAC__uint64 offset, void *context) {
  return lseek(((decoder *)context)->fd, offset, SEEK_SET) < 0 ? FLAC__STREAM_DECODER_SEEK_STATUS_ERROR : FLAC__STREAM_DECODER_SEEK_STATUS_OK;
}

static FLAC__StreamDecoderTellStatus on_tell(const FLAC__StreamDecoder *stream, FLAC__uint64 *offset, void *context) {
  *offset = lseek(((decoder *)context)->fd, 0, SEEK_CUR);
  return FLAC__STREAM_DECODER_TELL_STATUS_OK;
}

static FLAC__StreamDecoderLengthStatus on_length(const FLAC__StreamDecoder *stream, FLAC__uint64 *length, void *context) {
  const int64_t size = *length = file_size(context);
  return size < 0 ? FLAC__STREAM_DECODER_LENGTH_STATUS_ERROR : FLAC__STREAM_DECODER_LENGTH_STATUS_OK;
}

/* libFLAC requires this callback, but on_read already reports the end of the file. */
static FLAC__bool on_eof(const FLAC__StreamDecoder *stream, void *context) { return false; }

static void on_metadata(const FLAC__StreamDecoder *stream, const FLAC__StreamMetadata *header, void *context) {
  state_of(context)->has_header = true;
  state_of(context)->length = header->data.stream_info.total_samples;
}

static void on_error(const FLAC__StreamDecoder *stream, FLAC__StreamDecoderErrorStatus error, void *context) {
  if (!state_of(context)->failure) state_of(context)->failure = EBADMSG;
}

static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder *stream, const FLAC__Frame *frame,
                                               const FLAC__int32 *const channels[], void *context) {
  const decoder *d = context;
  struct flac *state = d->state;
  const uint32_t count = frame->header.blocksize, width = (d->sample_size + 1) / 2, bytes = count * d->sample_size;
  const bool fits = frame->header.channels == width && frame->header.bits_per_sample == (d->sample_size == 1 ? 8 : 16);
  const bool overruns = state->length > 0 && state->next_sample + count > state->length;
  if (!fits || overruns || frame->header.number.sample_number != state->next_sample) on_error(stream, 0, context);
  state->has_surplus = overruns;
  if (!reserve_block(&state->frame, bytes)) abort();
  if (state->failure) return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;

  for (uint32_t part = 0; part < width; part++) {
    const FLAC__int32 *channel = channels[d->swap ? width - 1 - part : part];
    int16_t *words = (int16_t *)state->frame.bytes + part;
    if (d->sample_size == 1) for (uint32_t i = 0; i < count; i++) state->frame.bytes[i] = channel[i];
    else if (width == 1) for (uint32_t i = 0; i < count; i++) words[i] = channel[i];
    else for (uint32_t i = 0; i < count; i++) words[i * width] = channel[i];
  }
  state->frame.at = 0;
  state->frame.end = bytes;
  state->next_sample += count;
  return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static int fail(decoder *d) {
  const struct flac *state = d->state;
  if (state->failure && state->failure != EBADMSG) return fail_with(state->failure);
  return damaged(d, state->has_surplus ? SURPLUS : state->has_run_out ? CUT : CORRUPT, d->decoded);
}

static int begin(decoder *d) {
  struct flac *state = d->state = calloc(1, sizeof *state);
  if (!state || !(state->stream = FLAC__stream_decoder_new()) ||
      !FLAC__stream_decoder_set_md5_checking(state->stream, true) ||
      FLAC__stream_decoder_init_stream(state->stream, on_read, on_seek, on_tell, on_length, on_eof, on_frame,
                                       on_metadata, on_error, d) != FLAC__STREAM_DECODER_INIT_STATUS_OK)
    return fail_with(ENOMEM);
  FLAC__stream_decoder_process_until_end_of_metadata(state->stream);
  const bool is_ready = FLAC__stream_decoder_get_state(state->stream) == FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC;
  return is_ready && state->has_header && !state->failure ? 0 : fail(d);
}

/* Whether anything but padding or a tag follows the last frame; or -1. */
static int has_more_after_frames(decoder *d) {
  FLAC__uint64 offset;
  if (!FLAC__stream_decoder_get_decode_position(state_of(d)->stream, &offset)) return 1;
  for (int64_t got; (got = peek_input(d, offset, d->input, sizeof d->input)) != 0; offset += got) {
    if (got < 0) return -1;
    if (got == ID3V1_BYTES && memcmp(d->input, "TAG", 3) == 0) return 0;
    for (int at = 0; at < got; at++)
      if (d->input[at]) return 1;
  }
  return 0;
}

/* libFLAC compares the MD5 here, unless it has jumped over some of the samples. */
static int finish(decoder *d) {
  struct flac *state = d->state;
  const int has_more = state->length > 0 ? has_more_after_frames(d) : 0;
  if (has_more) return has_more < 0 ? -1 : damaged(d, SURPLUS, d->decoded);
  state->is_finished = true;
  return FLAC__stream_decoder_finish(state->stream) ? 0 : damaged(d, CORRUPT, 0);
}

static int64_t decode(decoder *d, uint8_t *out, uint32_t length) {
  struct flac *state = d->state;
  while (state->frame.at == state->frame.end) {
    if (state->is_finished) return 0;
    if (state->length > 0 && state->next_sample >= state->length) return finish(d);
    /* A file that was written through a pipe states no length, so it may end anywhere. */
    if (FLAC__stream_decoder_get_state(state->stream) == FLAC__STREAM_DECODER_END_OF_STREAM) return state->length ? fail(d) : finish(d);
    if (!FLAC__stream_decoder_process_single(state->stream) || state->failure) return fail(d);
  }
  return take_from_block(&state->frame, out, length);
}

static void end(void *ended) {
  struct flac *state = ended;
  if (state->stream) FLAC__stream_decoder_delete(state->stream);
  free(state->frame.bytes);
  free(state);
}

/* A second file's frames have the same numbers as the first's, so a seek could land among them. This looks for its header:
 * the mark, and then the type and size of the block that must come first. */
static bool is_single_stream(decoder *d) {
  const int header = 8;
  for (int64_t offset = 1, got; d->facts->streams == UNSEARCHED; offset += got - (header - 1)) {
    if ((got = peek_input(d, offset, d->input, sizeof d->input)) < 0) return false;
    const uint8_t *at = d->input, *const end = d->input + got - (header - 1);
    for (; at < end && (at = memchr(at, 'f', end - at)); at++)
      if (memcmp(at, "fLaC", 4) == 0 && (at[4] & 0x7f) == 0 && memcmp(at + 5, "\0\0\x22", 3) == 0) d->facts->streams = JOINED;
    if (got < sizeof d->input && d->facts->streams == UNSEARCHED) d->facts->streams = SINGLE;
  }
  return d->facts->streams == SINGLE;
}

static bool restart(decoder *d) {
  end(d->state);
  d->state = NULL;
  return lseek(d->fd, 0, SEEK_SET) == 0 && begin(d) == 0;
}

static bool jump(decoder *d, int64_t sample) {
  const int64_t distance = sample - d->position / d->sample_size;
  /* Starting again, rather than seeking to the start, lets the MD5 be checked. */
  if (sample == 0 || (uint64_t)sample >= state_of(d)->length || (distance >= 0 && distance < NEAR_SAMPLES)) return false;
  if (!is_single_stream(d)) return false;
  if (!state_of(d)->is_finished || restart(d)) {
    struct flac *state = d->state;
    state->next_sample = sample;
    const bool has_arrived = FLAC__stream_decoder_seek_absolute(state->stream, sample) && !state->failure;
    state->has_run_out = false;
    if (has_arrived) return true;
  }
  d->position = -1;
  return false;
}

/* The header's length is trusted only if the file has that last sample, and nothing after it. */
static int64_t stated_length(decoder *d) {
  const int64_t length = state_of(d)->length;
  if (length == 0 || !jump(d, length - 1)) return 0;
  d->position = -1;
  return has_more_after_frames(d) ? 0 : length * d->sample_size;
}

const struct codec gdw_flac_codec = {begin, decode, end, stated_length, jump};
