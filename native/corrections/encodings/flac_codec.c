/* FLAC files. A sample of more than two bytes is stored as several 16-bit channels. */
#include "decoder.h"

/* For a sample that is fewer than this many ahead, decoding is quicker than seeking. */
#define NEAR_SAMPLES 16384

struct flac {
  FLAC__StreamDecoder *stream;
  /* The frame that was decoded last. Bytes [at, end) have not been given out. */
  uint8_t *frame;
  uint32_t at, end, capacity;
  /* The sample after it, and the length that the file states. */
  uint64_t next_sample, length;
  bool has_header;
  int failure;
};

static struct flac *state_of(void *context) { return ((decoder *)context)->state; }

static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder *stream, FLAC__byte *bytes, __SIZE_TYPE__ *length, void *context) {
  const int64_t got = read(((decoder *)context)->fd, bytes, *length);
  *length = MAX(got, 0);
  if (got > 0) return FLAC__STREAM_DECODER_READ_STATUS_CONTINUE;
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
  if (bytes > state->capacity && !(state->frame = realloc(state->frame, state->capacity = bytes))) abort();
  if (state->failure) return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;

  for (uint32_t part = 0; part < width; part++) {
    const FLAC__int32 *channel = channels[d->swap ? width - 1 - part : part];
    int16_t *words = (int16_t *)state->frame + part;
    if (d->sample_size == 1) for (uint32_t i = 0; i < count; i++) state->frame[i] = channel[i];
    else if (width == 1) for (uint32_t i = 0; i < count; i++) words[i] = channel[i];
    else for (uint32_t i = 0; i < count; i++) words[i * width] = channel[i];
  }
  state->at = 0;
  state->end = bytes;
  state->next_sample += count;
  return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static int begin(decoder *d) {
  struct flac *state = d->state = calloc(1, sizeof *state);
  if (!state || !(state->stream = FLAC__stream_decoder_new()) ||
      FLAC__stream_decoder_init_stream(state->stream, on_read, on_seek, on_tell, on_length, on_eof, on_frame,
                                       on_metadata, on_error, d) != FLAC__STREAM_DECODER_INIT_STATUS_OK)
    return fail_with(ENOMEM);
  FLAC__stream_decoder_process_until_end_of_metadata(state->stream);
  const bool is_ready = FLAC__stream_decoder_get_state(state->stream) == FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC;
  return is_ready && state->has_header && !state->failure ? 0 : fail_with(state->failure ? state->failure : EBADMSG);
}

static int64_t decode(decoder *d, uint8_t *out, uint32_t length) {
  struct flac *state = d->state;
  while (state->at == state->end) {
    if (state->length > 0 && state->next_sample >= state->length) return 0;
    /* A file that was written through a pipe states no length, so it may end anywhere. */
    if (FLAC__stream_decoder_get_state(state->stream) == FLAC__STREAM_DECODER_END_OF_STREAM) return state->length ? fail_with(EBADMSG) : 0;
    if (!FLAC__stream_decoder_process_single(state->stream) || state->failure) return fail_with(state->failure ? state->failure : EBADMSG);
  }
  length = MIN(length, state->end - state->at);
  memcpy(out, state->frame + state->at, length);
  state->at += length;
  return length;
}

static void end(void *ended) {
  struct flac *state = ended;
  if (state->stream) FLAC__stream_decoder_delete(state->stream);
  free(state->frame);
  free(state);
}

static bool jump(decoder *d, int64_t sample) {
  struct flac *state = d->state;
  const int64_t distance = sample - d->position / d->sample_size;
  if ((uint64_t)sample >= state->length || (distance >= 0 && distance < NEAR_SAMPLES)) return false;
  state->next_sample = sample;
  if (FLAC__stream_decoder_seek_absolute(state->stream, sample) && !state->failure) return true;
  d->position = -1;
  return false;
}

/* The header's length is trusted only if a seek to the last sample succeeds, since the file may be truncated. */
static int64_t stated_length(decoder *d) {
  const int64_t length = state_of(d)->length;
  return length > 0 && jump(d, length - 1) ? length * d->sample_size : 0;
}

const struct codec gdw_flac_codec = {begin, decode, end, stated_length, jump};
