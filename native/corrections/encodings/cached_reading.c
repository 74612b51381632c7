/* Joins the decoder to the block cache, so that a compressed file can be read at any position. */
#include "cached_reading.h"
#include "block_cache.h"

decoder *gdw_open_decoder(int directory, const raw_file *file, gd_type_t type, int swap) {
  const int fd = openat(directory, file->name, O_RDONLY);
  decoder *d = fd < 0 ? NULL : malloc(sizeof *d);
  if (!d) {
    if (fd >= 0) close(fd);
    return NULL;
  }
  *d = (decoder){.codec = gdw_find_encoding(file->subenc)->codec, .fd = fd, .sample_size = GD_SIZE(type), .swap = swap};
  d->cached = d->codec->jump ? NULL : gdw_acquire_cached_file(fd);
  if (gdw_start_decoder(d) == 0) return d;
  gdw_close_decoder(d);
  return NULL;
}

void gdw_close_decoder(decoder *d) {
  const int cause = errno;
  gdw_stop_decoder(d);
  if (d->cached) gdw_release_cached_file(d->cached);
  close(d->fd);
  free(d);
  errno = cause;
}

/* Decodes up to block `index`, caching every block on the way. Returns NULL after a failure, or past the end. */
static struct block *decode_up_to(decoder *d, int64_t index) {
  const int64_t target = index * BLOCK_BYTES;
  if (d->position % BLOCK_BYTES) gdw_stop_decoder(d);
  gdw_use_seek_point(d, target);
  if ((d->position < 0 || d->position > target) && gdw_seek_decoder(d, 0)) return NULL;
  for (;;) {
    const int64_t at = d->position / BLOCK_BYTES;
    gdw_save_seek_point(d);
    struct block *const known = gdw_find_block(d->cached, at), *const block = known ? known : gdw_new_block();
    const int64_t length = block ? gdw_decode(d, known ? NULL : block->bytes, BLOCK_BYTES) : -1;
    if (length < 0) {
      if (!known) free(block);
      return NULL;
    }
    if (!known) gdw_insert_block(block, d->cached, at, length);
    if (d->has_next && at < index) continue;
    if (d->has_next) return block;
    *gdw_cached_length(d->cached) = d->position;
    /* Free the decoder's state, which for xz takes 64 MB. */
    gdw_stop_decoder(d);
    return at == index ? block : NULL;
  }
}

static bool is_past_end(const decoder *d, int64_t position) {
  const int64_t length = *gdw_cached_length(d->cached);
  return length >= 0 && position >= length;
}

static int64_t read_uncached(decoder *d, int64_t sample, uint8_t *out, int64_t length) {
  if (gdw_seek_decoder(d, sample)) return -1;
  return d->position < sample * d->sample_size ? 0 : gdw_decode(d, out, length);
}

int64_t gdw_read_decoded(decoder *d, int64_t sample, uint8_t *out, int64_t length) {
  if (!d->cached) return read_uncached(d, sample, out, length);
  const int64_t first = sample * d->sample_size;
  int64_t done = 0;
  while (done < length && !is_past_end(d, first + done)) {
    const int64_t index = (first + done) / BLOCK_BYTES, within = (first + done) % BLOCK_BYTES;
    const struct block *block = gdw_find_block(d->cached, index);
    if (!block) block = decode_up_to(d, index);
    if (is_past_end(d, first + done)) break;
    /* The block may be damaged only beyond the samples that were asked for, so try to decode just those. */
    if (!block) return errno == EBADMSG || errno == ENOMEM ? read_uncached(d, sample, out, length) : -1;
    const int64_t part = MIN(length - done, block->length - within);
    memcpy(out + done, block->bytes + within, part);
    done += part;
  }
  return done;
}

int64_t gdw_decoded_length(decoder *d) {
  if (d->cached && *gdw_cached_length(d->cached) >= 0) return *gdw_cached_length(d->cached);
  const int64_t stated = d->codec->jump ? d->codec->stated_length(d) : d->stated;
  if (stated) return stated;
  if (!d->cached) return gdw_seek_decoder(d, 0) ? -1 : gdw_decode(d, NULL, INT64_MAX);
  decode_up_to(d, INT64_MAX / BLOCK_BYTES - 1);
  return *gdw_cached_length(d->cached);
}
