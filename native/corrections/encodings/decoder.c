/* Keeps track of the position in a compressed file, whatever its codec. */
#include "decoder.h"

/* No sound file has so many zeros at its end, but for padding. */
#define MIN_BLANK_TAIL 16

void gdw_stop_decoder(decoder *d) {
  if (d->state) d->codec->end(d->state);
  d->state = NULL;
  d->position = -1;
  d->input_at = d->input_end = d->has_next = 0;
}

static int restart(decoder *d) {
  gdw_stop_decoder(d);
  d->decoded = 0;
  if (lseek(d->fd, 0, SEEK_SET) < 0 || d->codec->begin(d)) return -1;
  d->position = 0;
  return 0;
}

/* Whether more bytes have been decoded than the file states, although the file has not changed size. Damage can cause
 * that, and a read of the stated length would then stop short of the checksum that reveals it. */
static bool has_overrun(decoder *d, int64_t position) {
  if (d->stated == 0 || position + d->has_next <= d->stated) return false;
  if (file_size(d) != d->stated_at_size) d->stated = 0;
  return d->stated != 0;
}

int gdw_start_decoder(decoder *d) {
  if (d->codec->stated_length && !d->codec->jump) {
    d->stated_at_size = file_size(d);
    d->stated = d->codec->stated_length(d);
  }
  return restart(d);
}

static int64_t run_codec(decoder *d, int64_t position, uint8_t *out, uint32_t length) {
  d->decoded = position;
  return d->codec->decode(d, out, length);
}

int64_t gdw_decode(decoder *d, uint8_t *out, int64_t length) {
  static uint8_t skipped[1 << 16];
  int64_t done = 0, got = 1;
  if (d->has_next && length > 0) {
    if (out) *out = d->next;
    d->has_next = false;
    done = 1;
  }
  for (; done < length && got > 0; done += got)
    got = run_codec(d, d->position + done, out ? out + done : skipped, MIN(length - done, out ? INT32_MAX : sizeof skipped));
  /* Looking ahead into damage that is known would cost the sound bytes before it. */
  const bool is_at_damage = d->damage.kind && d->position + done >= d->damage.sound;
  if (got > 0 && !d->has_next && !is_at_damage) d->has_next = (got = run_codec(d, d->position + done, &d->next, 1)) > 0;
  if (got >= 0 && has_overrun(d, d->position + done)) got = damaged(d, CORRUPT, 0);
  d->position = got < 0 ? -1 : d->position + done;
  if (got == 0 && !d->damage.kind) d->facts->length = d->position;
  return got < 0 ? -1 : done;
}

int gdw_seek_decoder(decoder *d, int64_t sample) {
  const int64_t target = sample * d->sample_size;
  if (target == d->position) return 0;
  if (d->position < 0 && restart(d)) return -1;
  if (d->codec->jump && target != d->position && d->codec->jump(d, sample)) {
    d->position = target;
    d->has_next = false;
    return 0;
  }
  if ((d->position < 0 || target < d->position) && restart(d)) return -1;
  return gdw_decode(d, NULL, target - d->position) < 0 ? -1 : 0;
}

/* The offset after the file's last byte that is not zero, or -1. */
static int64_t end_of_contents(decoder *d, int64_t size) {
  for (int64_t end = size; end > 0;) {
    const int64_t start = MAX(end - (int64_t)sizeof d->input, 0), got = peek_input(d, start, d->input, end - start);
    if (got < 0) return -1;
    for (end = start + got; end > start; end--)
      if (d->input[end - start - 1]) return end;
  }
  return 0;
}

int gdw_examine_damage(decoder *d) {
  const struct damage found = d->damage;
  const int64_t reached = lseek(d->fd, 0, SEEK_CUR), size = file_size(d), length = d->facts->length;
  gdw_stop_decoder(d);
  const int64_t end = size < 0 ? -1 : end_of_contents(d, size);
  if (end < 0) return -1;
  if (size - end < MIN_BLANK_TAIL || reached <= end) return 0;
  d->input_limit = MAX(end, 1);
  d->damage.kind = SOUND;
  const bool has_failed = restart(d) || gdw_decode(d, NULL, INT64_MAX) < 0;
  const int cause = errno;
  gdw_stop_decoder(d);
  d->facts->length = length;
  d->input_limit = 0;
  if (!has_failed) d->damage = found;
  return has_failed && !d->damage.kind ? fail_with(cause) : 0;
}
