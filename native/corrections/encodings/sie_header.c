/* Hides the optional header of a sample-index file. GetData skips it on a first read only, and otherwise takes it
 * for a record, which shifts all that follow unless the samples are of one byte. */
#include "encodings.h"

#define HEADER_SIZE 9

/* Reads from the start of a file that has just been opened. Gives -1 on a failure. */
int gdw_sie_header_size(int fd) {
  static const char mark[8] = {-1, -1, -1, -1, -1, -1, -1, -1};
  char start[HEADER_SIZE];
  const int64_t count = read(fd, start, HEADER_SIZE);
  return count < 0 ? -1 : count == HEADER_SIZE && memcmp(start, mark, sizeof mark) == 0 ? HEADER_SIZE : 0;
}

FILE *gdw_open_sie_stream(int fd, const char *mode) {
  if (!gdw_correcting) return fdopen(fd, mode);
  const int header = gdw_sie_header_size(fd);
  FILE *stream = header < 0 || lseek(fd, header, SEEK_SET) < 0 ? NULL : fdopen(fd, mode);
  if (stream) stream->origin = header;
  return stream;
}

/* fstat, with the size of the records alone. */
int gdw_stat_records(const FILE *stream, struct stat *status) {
  if (fstat(fileno(stream), status)) return -1;
  status->st_size = MAX(status->st_size - stream->origin, 0);
  return 0;
}
