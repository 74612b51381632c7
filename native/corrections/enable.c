/* Turns the corrections on, and lets the host review each text file before GetData parses it. */
#include "corrections.h"

int host_review_text(int fd, int is_table);

bool gdw_correcting;
struct encoding_t gdw_native_encodings[GD_N_SUBENCODINGS];

void gdw_mark_closed(raw_file *file) {
  file->idata = -1;
  file->edata = NULL;
  file->mode = 0;
}

/* After a failed close GetData would use, and free, the freed stream again. The host keeps the
 * failure for Dirfile to report. */
int gdw_close_for_good(raw_file *file) {
  const bool was_writing = file->mode & GD_FILE_WRITE;
  const int failed = native_encoding(file)->close(file);
  gdw_mark_closed(file);
  return failed && was_writing;
}

EMSCRIPTEN_KEEPALIVE void gdw_enable_corrections(void) {
  gdw_correcting = true;
  memcpy(gdw_native_encodings, _GD_ef, sizeof gdw_native_encodings);
  for (struct encoding_t *encoding = _GD_ef; encoding < _GD_ef + GD_N_SUBENCODINGS; encoding++) {
    if (!encoding->open) continue;
    encoding->close = gdw_close_for_good;
    if (encoding->scheme == GD_UNENCODED) gdw_correct_unencoded(encoding);
    else if (encoding->scheme == GD_TEXT_ENCODED) gdw_correct_text(encoding);
    else if (encoding->scheme == GD_SIE_ENCODED) gdw_correct_sie(encoding);
    else gdw_correct_compressed(encoding);
  }
}

static FILE *open_reviewed(int fd, const char *mode, bool is_table) {
  const int verdict = gdw_correcting ? host_review_text(fd, is_table) : 0;
  if (verdict == 0) return fdopen(fd, mode);
  close(fd);
  errno = -verdict;
  return NULL;
}

FILE *gdw_open_format_stream(int fd, const char *mode) { return open_reviewed(fd, mode, false); }
FILE *gdw_open_table_stream(int fd, const char *mode) { return open_reviewed(fd, mode, true); }
