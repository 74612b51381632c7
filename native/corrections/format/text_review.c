/* Lets the host check each format file and lookup table before GetData parses it. src/host answers the call. */
#include "../corrections.h"

/* Returns 0, or a negated errno value if the file must not be parsed. */
int host_review_text(int fd, int is_table);

FILE *gdw_hook_open_text(int fd, const char *mode, int is_table) {
  const int verdict = gdw_correcting ? host_review_text(fd, is_table) : 0;
  if (verdict == 0) return fdopen(fd, mode);
  close(fd);
  errno = -verdict;
  return NULL;
}
