/* Joins the decoder to the block cache, so that a compressed file can be read at any position. */
#include "cached_reading.h"
#include "block_cache.h"

static int report(const decoder *d, const raw_file *file) {
  return errno == EBADMSG && d->damage.kind ? gdw_report_damage(file, d->damage.kind, d->damage.sound / d->sample_size, 0) : -1;
}

decoder *gdw_open_decoder(int directory, const raw_file *file, gd_type_t type, int swap) {
  const int fd = openat(directory, file->name, O_RDONLY);
  decoder *d = fd < 0 ? NULL : malloc(sizeof *d);
  if (!d) {
    if (fd >= 0) close(fd);
    return NULL;
  }
  *d = (decoder){.codec = gdw_find_encoding(file->subenc)->codec, .fd = fd, .sample_size = GD_SIZE(type), .swap = swap};
  d->uses_blocks = gdw_caches_blocks() && !d->codec->jump;
  if ((d->cached = gdw_acquire_cached_file(fd))) d->facts = gdw_facts_of(d->cached);
  if (d->cached && gdw_start_decoder(d) == 0) return d;
  report(d, file);
  gdw_close_decoder(d);
  return NULL;
}

void gdw_close_decoder(decoder *d) {
  const int cause = errno;
  gdw_stop_decoder(d);
  if (d->cached) gdw_release_cached_file(d->cached);
  close(d->fd);
  free(d->blocks);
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
    const int64_t at = d->position / BLOCK_BYTES, sound = d->damage.kind ? d->damage.sound - d->position : BLOCK_BYTES;
    gdw_save_seek_point(d);
    struct block *const known = gdw_find_block(d->cached, at), *const block = known ? known : gdw_new_block();
    const int64_t length = block ? gdw_decode(d, known ? NULL : block->bytes, MIN(sound, BLOCK_BYTES)) : -1;
    if (length < 0) {
      if (!known) free(block);
      return NULL;
    }
    if (!known) gdw_insert_block(block, d->cached, at, length);
    if (d->has_next && at < index) continue;
    /* At the end, free the decoder's state, which for xz takes 64 MB. */
    if (!d->has_next) gdw_stop_decoder(d);
    return at == index ? block : NULL;
  }
}

static bool is_past_end(const decoder *d, int64_t position) { return d->facts->length >= 0 && position >= d->facts->length; }

static int64_t read_uncached(decoder *d, int64_t sample, uint8_t *out, int64_t length) {
  if (gdw_seek_decoder(d, sample)) return -1;
  return d->position < sample * d->sample_size ? 0 : gdw_decode(d, out, length);
}

static int64_t read_blocks(decoder *d, int64_t sample, uint8_t *out, int64_t length) {
  const int64_t first = sample * d->sample_size;
  int64_t done = 0;
  while (done < length && !is_past_end(d, first + done)) {
    const int64_t index = (first + done) / BLOCK_BYTES, within = (first + done) % BLOCK_BYTES;
    const struct block *block = gdw_find_block(d->cached, index);
    if (!block) block = decode_up_to(d, index);
    if (is_past_end(d, first + done)) break;
    if (!block) return errno == ENOMEM ? read_uncached(d, sample, out, length) : -1;
    const int64_t part = MIN(length - done, block->length - within);
    memcpy(out + done, block->bytes + within, part);
    done += part;
  }
  return done;
}

static int decode_to_end(decoder *d) {
  if (d->uses_blocks) decode_up_to(d, INT64_MAX / BLOCK_BYTES - 1);
  else if (d->position >= 0 || gdw_seek_decoder(d, 0) == 0) gdw_decode(d, NULL, INT64_MAX);
  return d->facts->length < 0 ? -1 : 0;
}

/* Damage can make a file decode to more than was stored. A read of all that was stored would then stop short of the
 * checksum, so one that passes the likely end goes on to the true one. */
static int check_likely_end(decoder *d, int64_t first, int64_t length) {
  struct file_facts *facts = d->facts;
  if (!d->codec->likely_length || facts->length >= 0 || d->damage.kind) return 0;
  if (facts->likely_length < 0 && (facts->likely_length = d->codec->likely_length(d)) < 0) return -1;
  return (uint32_t)(facts->likely_length - first - 1) < length ? decode_to_end(d) : 0;
}

/* Call after a failure. Returns whether it was damage, which later reads then know of too. But a codec that jumps checks
 * each block by itself, so it may still read what follows the damage. */
static bool note_damage(decoder *d) {
  if (errno != EBADMSG || !d->damage.kind || gdw_examine_damage(d)) return false;
  if (!d->codec->jump || d->damage.sound == 0) d->facts->damage = d->damage;
  d->facts->length = -1;
  errno = EBADMSG;
  return true;
}

int64_t gdw_read_decoded(decoder *d, const raw_file *file, int64_t sample, uint8_t *out, int64_t length) {
  const int64_t first = sample * d->sample_size;
  d->damage = d->facts->damage;
  /* The damage may lie beyond what was asked for, and a second try then stops before it. */
  for (int tries = 0; tries < 2 && !(d->damage.kind && first + length > d->damage.sound); tries++) {
    const int64_t got = d->uses_blocks ? read_blocks(d, sample, out, length) : read_uncached(d, sample, out, length);
    if (got >= 0 && check_likely_end(d, first, got) == 0) return got;
    if (!note_damage(d)) return -1;
  }
  errno = EBADMSG;
  return report(d, file);
}

int64_t gdw_decoded_length(decoder *d, const raw_file *file, int64_t limit) {
  d->damage = d->facts->damage;
  if (!d->damage.kind) {
    if (d->facts->length >= 0) return d->facts->length / d->sample_size;
    const int64_t stated = d->codec->jump ? d->codec->stated_length(d) : d->stated;
    if (stated) return stated / d->sample_size;
  }
  uint8_t sample[16];
  const int64_t got = limit > 0 && limit < INT64_MAX / 32 ? gdw_read_decoded(d, file, limit - 1, sample, d->sample_size) : 0;
  if (got < 0) return -1;
  if (limit <= 0 || got == d->sample_size) return MAX(limit, 0);
  if ((d->damage = d->facts->damage).kind) errno = EBADMSG;
  else if (d->facts->length >= 0 || decode_to_end(d) == 0) return d->facts->length / d->sample_size;
  else note_damage(d);
  return report(d, file);
}
