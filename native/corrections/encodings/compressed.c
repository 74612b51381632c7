/* Corrections to the compressed encodings. GetData still writes them, but decoder.c reads them: GetData's own readers
 * stop after one stream, take a truncated file for a whole one, and lose their position when they seek. */
#include "cached_reading.h"
#include "encodings.h"

static bool is_reader(const raw_file *file) { return file->mode & GD_FILE_READ; }

static int open_file(int directory, raw_file *file, gd_type_t type, int swap, unsigned mode) {
  if (!(mode & GD_FILE_READ)) return native_encoding(file)->open(directory, file, type, swap, mode);
  decoder *d = file->edata = gdw_open_decoder(directory, file, type, swap);
  if (!d) return -1;
  file->idata = d->fd;
  file->mode = mode;
  file->pos = 0;
  return 0;
}

static int close_file(raw_file *file) {
  if (!is_reader(file)) return gdw_close_once(file);
  gdw_close_decoder(file->edata);
  gdw_mark_closed(file);
  return 0;
}

static off64_t seek(raw_file *file, off64_t sample, gd_type_t type, unsigned mode) {
  if (!is_reader(file) && gdw_check_gap(file, sample - file->pos, type)) return -1;
  /* GetData's bzip2 writer adds its padding to `pos` in bytes and not in samples, so `pos` is set here. */
  if (!is_reader(file) && native_encoding(file)->seek(file, sample, type, mode) < 0) return -1;
  return file->pos = sample;
}

static ssize_t read_samples(raw_file *file, void *samples, gd_type_t type, size_t count) {
  const int64_t bytes = gdw_read_decoded(file->edata, file, file->pos, samples, count * GD_SIZE(type));
  if (bytes < 0) return -1;
  file->pos += bytes / GD_SIZE(type);
  return bytes / GD_SIZE(type);
}

/* Puts the suffix in a temporary file's name too, as in "a.gz_XXXXXX", so that Dirfile can tell which file it will
 * replace. */
static int name_file(DIRFILE *D, const char *data, raw_file *file, const char *base, int temporary, int resolving) {
  const char *suffix = temporary ? _GD_ef[file->subenc].ext : "";
  char whole[strlen(base) + strlen(suffix) + 1];
  sprintf(whole, "%s%s", base, suffix);
  return _GD_GenericName(D, data, file, whole, temporary, resolving);
}

static int describe_error(const raw_file *file, char *text, size_t capacity) {
  const bool is_writer = file->edata && !is_reader(file);
  return is_writer ? native_encoding(file)->strerr(file, text, capacity) : _GD_StrError(errno, text, capacity);
}

/* Makes this handle refuse what another has found to be corrupt, from sample `readable` of the field's file on. */
EMSCRIPTEN_KEEPALIVE void gdw_assume_corrupt(DIRFILE *D, const char *name, double readable) {
  gd_entry_t *E = find_field(D, name);
  if (gdw_hook_open_raw(D, E, NULL, -1, NULL, GD_EF_SEEK | GD_EF_READ, GD_FILE_READ, _GD_FileSwapBytes(D, E))) return;
  decoder *d = E->e->u.raw.file->edata;
  if (!d->codec->jump || readable == 0) d->facts->damage = (struct damage){CORRUPT, (int64_t)readable * d->sample_size};
}

/* The decoded length in bytes of a compressed field's open file, if it has been read to its end. Otherwise -1. */
EMSCRIPTEN_KEEPALIVE double gdw_decoded_bytes(DIRFILE *D, const char *name) {
  const raw_file *file = find_field(D, name)->e->u.raw.file;
  return file->edata && is_reader(file) ? ((const decoder *)file->edata)->facts->length : -1;
}

void gdw_correct_compressed(struct encoding_t *encoding) {
  encoding->name = name_file;
  encoding->open = open_file;
  encoding->close = close_file;
  encoding->seek = seek;
  encoding->read = read_samples;
  encoding->size = gdw_compressed_size;
  encoding->strerr = describe_error;
}
