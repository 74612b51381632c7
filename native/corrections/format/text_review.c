/* Lets the host review each format file and lookup table before GetData parses it. */
#include "../corrections.h"

int host_review_text(int fd, int is_table);

static FILE *open_reviewed(int fd, const char *mode, bool is_table) {
  const int verdict = gdw_correcting ? host_review_text(fd, is_table) : 0;
  if (verdict == 0) return fdopen(fd, mode);
  close(fd);
  errno = -verdict;
  return NULL;
}

FILE *gdw_open_format_stream(int fd, const char *mode) { return open_reviewed(fd, mode, false); }
FILE *gdw_open_table_stream(int fd, const char *mode) { return open_reviewed(fd, mode, true); }
