/* Keeps track of the position in a compressed file, whatever its codec. */
#include "decoder.h"

void gdw_stop_decoder(decoder *d) {
  if (d->state) d->codec->end(d->state);
  d->state = NULL;
  d->position = -1;
  d->input_at = d->input_end = d->has_next = 0;
}

static int restart(decoder *d) {
  gdw_stop_decoder(d);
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

int64_t gdw_decode(decoder *d, uint8_t *out, int64_t length) {
  static uint8_t skipped[1 << 16];
  int64_t done = 0, got = 1;
  if (d->has_next && length > 0) {
    if (out) *out = d->next;
    d->has_next = false;
    done = 1;
  }
  for (; done < length && got > 0; done += got)
    got = d->codec->decode(d, out ? out + done : skipped, MIN(length - done, out ? INT32_MAX : sizeof skipped));
  if (got > 0 && !d->has_next) d->has_next = (got = d->codec->decode(d, &d->next, 1)) > 0;
  if (got >= 0 && has_overrun(d, d->position + done)) got = fail_with(EBADMSG);
  d->position = got < 0 ? -1 : d->position + done;
  return got < 0 ? -1 : done;
}

int gdw_seek_decoder(decoder *d, int64_t sample) {
  const int64_t target = sample * d->sample_size;
  if (target == d->position) return 0;
  if (d->position >= 0 && d->codec->jump && d->codec->jump(d, sample)) {
    d->position = target;
    d->has_next = false;
    return 0;
  }
  if ((d->position < 0 || target < d->position) && restart(d)) return -1;
  return gdw_decode(d, NULL, target - d->position) < 0 ? -1 : 0;
}
