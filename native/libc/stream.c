#include "stream.h"

#include <errno.h>
#include <string.h>

#include "files.h"

#define BLOCK 4096
#define UNKNOWN (-1)

static unsigned char stdout_buffer[BLOCK], stderr_buffer[BLOCK];
gdw_stream gdw_stdout = {.fd = 1, .writable = true, .buffer = stdout_buffer};
gdw_stream gdw_stderr = {.fd = 2, .writable = true, .buffer = stderr_buffer, .unbuffered = true};

static uint64_t min(uint64_t a, uint64_t b) { return a < b ? a : b; }
static unsigned unread(const FILE *s) { return s->read_end - s->read_at; }
static unsigned unwritten(const FILE *s) { return s->write_at - s->write_from; }
static void empty(FILE *s) { s->read_at = s->read_end = s->write_from = s->write_at = 0; }

/* Writes to the file. If the descriptor has read ahead, it first moves back to where the writing began. */
static uint64_t send(FILE *s, const unsigned char *bytes, uint64_t length) {
  if (s->read_end != s->write_from) {
    s->offset = lseek(s->fd, (int64_t)s->write_from - s->read_end, SEEK_CUR);
    if (s->offset < 0) return 0;
  }
  uint64_t sent = 0;
  while (sent < length) {
    const int64_t count = gdw_write_buffered(s->fd, bytes + sent, length - sent);
    if (count < 0) {
      s->failed = true;
      break;
    }
    sent += count;
  }
  if (s->offset != UNKNOWN) s->offset += sent;
  empty(s);
  return sent;
}

static bool drain(FILE *s) {
  const unsigned length = unwritten(s);
  return length == 0 || send(s, s->buffer + s->write_from, length) == length;
}

static bool begin_reading(FILE *s) {
  if (!s->writing) return true;
  if (!drain(s)) return false;
  s->read_at = s->write_at;
  s->writing = false;
  return true;
}

static bool refuse(FILE *s) {
  s->failed = true;
  errno = EBADF;
  return false;
}

static bool begin_writing(FILE *s) {
  if (!s->writable) return refuse(s);
  if (!s->writing) {
    if (s->read_at == BLOCK) empty(s);
    s->write_from = s->write_at = s->read_at;
    s->read_at = s->read_end;
    s->writing = true;
  }
  return true;
}

static uint64_t receive(FILE *s, unsigned char *bytes, uint64_t length) {
  empty(s);
  const int64_t count = read(s->fd, bytes, length);
  if (count > 0) {
    if (s->offset != UNKNOWN) s->offset += count;
    return count;
  }
  *(count == 0 ? &s->at_end : &s->failed) = true;
  s->offset = UNKNOWN;
  return 0;
}

/* Makes sure that the buffer has an unread byte. As in glibc, once the end has been reached only a seek makes it read
 * again. */
static bool fill(FILE *s) {
  if (unread(s)) return true;
  if (s->write_only) return refuse(s);
  if (!begin_reading(s)) return false;
  if (!unread(s) && !s->at_end) s->read_end = receive(s, s->buffer, BLOCK);
  return unread(s);
}

FILE *fdopen(int fd, const char *mode) {
  if (fd < 0) {
    errno = EBADF;
    return NULL;
  }
  const bool both_ways = strchr(mode, '+');
  FILE *s = malloc(sizeof *s + BLOCK);
  if (s)
    *s = (FILE){.fd = fd, .writable = mode[0] != 'r' || both_ways, .write_only = mode[0] != 'r' && !both_ways,
                .offset = UNKNOWN, .buffer = (unsigned char *)(s + 1)};
  return s;
}

FILE *fopen(const char *path, const char *mode) {
  const int flags = mode[0] == 'w'      ? O_RDWR | O_CREAT | O_TRUNC
                    : strchr(mode, '+') ? O_RDWR
                                        : O_RDONLY;
  const int fd = open(path, flags, 0666);
  return fd < 0 ? NULL : fdopen(fd, mode);
}

int fclose(FILE *s) {
  const bool drained = drain(s);
  const bool closed = close(s->fd) == 0;
  /* After a failed close GetData closes the freed stream again. As in glibc, that must not close another file's
   * descriptor. */
  s->fd = -1;
  free(s);
  return drained && closed ? 0 : EOF;
}

int fflush(FILE *s) {
  if (!drain(s)) return EOF;
  if (unread(s)) {
    if (lseek(s->fd, -(int64_t)unread(s), SEEK_CUR) < 0) return EOF;
    s->read_end = s->read_at;
  }
  s->offset = UNKNOWN;
  return 0;
}

static int jump(FILE *s, int64_t offset, int whence) {
  const int64_t reached = lseek(s->fd, offset, whence);
  if (reached < 0) return -1;
  empty(s);
  s->offset = reached;
  s->at_end = false;
  return 0;
}

int fseek(FILE *s, int64_t offset, int whence) {
  const bool was_empty = (s->writing || s->read_end == 0) && !unwritten(s);
  if (!begin_reading(s)) return -1;

  if (whence == SEEK_CUR) {
    offset -= unread(s);
    if (s->offset == UNKNOWN) return jump(s, offset, SEEK_CUR);
    offset += s->offset;
  } else if (whence == SEEK_END) {
    return jump(s, offset, SEEK_END);
  } else {
    offset += s->origin;
  }

  const int64_t buffered_from = s->offset - s->read_end;
  if (s->offset != UNKNOWN && offset >= buffered_from && offset < s->offset) {
    s->read_at = offset - buffered_from;
    s->write_from = s->write_at = 0;
    s->at_end = false;
    return 0;
  }

  if (s->write_only) return jump(s, offset, SEEK_SET);

  /* Keep the buffer aligned with the file's blocks. */
  const unsigned into_block = offset & (BLOCK - 1);
  if (jump(s, offset - into_block, SEEK_SET)) return -1;
  if (into_block == 0) return 0;
  const int64_t count = read(s->fd, s->buffer, was_empty ? into_block : BLOCK);
  if (count < into_block) return jump(s, offset, SEEK_SET);
  s->read_at = into_block;
  s->read_end = count;
  s->offset += count;
  return 0;
}

int64_t ftell(FILE *s) {
  const int64_t offset = s->offset != UNKNOWN ? s->offset : lseek(s->fd, 0, SEEK_CUR);
  return offset < 0 ? -1 : offset - s->origin - s->read_end + (s->writing ? s->write_at : s->read_at);
}

void rewind(FILE *s) {
  fseek(s, 0, SEEK_SET);
  s->at_end = s->failed = false;
}

uint64_t fread(void *items, uint64_t size, uint64_t count, FILE *s) {
  unsigned char *next = items;
  uint64_t wanted = size * count;
  while (wanted) {
    uint64_t taken;
    if (!unread(s) && wanted >= BLOCK) {
      /* Like glibc, this drops any bytes that were waiting to be written. */
      taken = receive(s, next, wanted - wanted % BLOCK);
    } else {
      taken = fill(s) ? min(unread(s), wanted) : 0;
      memcpy(next, s->buffer + s->read_at, taken);
      s->read_at += taken;
    }
    if (!taken) break;
    next += taken;
    wanted -= taken;
  }
  return size ? (size * count - wanted) / size : 0;
}

static void store(FILE *s, const unsigned char *bytes, unsigned length) {
  memcpy(s->buffer + s->write_at, bytes, length);
  s->write_at += length;
}

/* Fills the buffer, writes any further whole blocks directly, and buffers the rest. */
static uint64_t put(FILE *s, const unsigned char *bytes, uint64_t length) {
  uint64_t done = s->writing ? min(BLOCK - s->write_at, length) : 0;
  store(s, bytes, done);
  if (done == length) return done;
  if (!begin_writing(s) || !drain(s)) return done;

  const uint64_t blocks = (length - done) / BLOCK * BLOCK;
  const uint64_t sent = blocks ? send(s, bytes + done, blocks) : 0;
  done += sent;
  if (sent < blocks) return done;

  while (done < length && (s->write_at < BLOCK || drain(s))) {
    const unsigned part = min(BLOCK - s->write_at, length - done);
    store(s, bytes + done, part);
    done += part;
  }
  return done;
}

uint64_t fwrite(const void *items, uint64_t size, uint64_t count, FILE *s) {
  if (size * count == 0) return 0;
  const uint64_t done = put(s, items, size * count);
  return s->unbuffered && !drain(s) ? 0 : done / size;
}

int getc(FILE *s) { return fill(s) ? s->buffer[s->read_at++] : EOF; }

int ungetc(int last_read, FILE *s) {
  if (last_read != EOF) s->read_at--;
  return last_read;
}

char *fgets(char *line, int capacity, FILE *s) {
  int length = 0;
  for (int byte = 0; length < capacity - 1 && byte != '\n' && (byte = getc(s)) != EOF;)
    line[length++] = byte;
  if (length == 0) return NULL;
  line[length] = '\0';
  return line;
}

int64_t getdelim(char **line, uint64_t *capacity, int delimiter, FILE *s) {
  if (s->failed) return -1;
  if (!*line && !(*line = malloc(*capacity = 120))) return -1;
  uint64_t length = 0;
  for (const unsigned char *end = NULL; !end && fill(s);) {
    const unsigned char *start = s->buffer + s->read_at;
    end = memchr(start, delimiter, unread(s));
    const unsigned part = end ? end - start + 1 : unread(s);
    if (length + part >= *capacity) {
      const uint64_t needed = length + part + 1 > 2 * *capacity ? length + part + 1 : 2 * *capacity;
      char *longer = needed <= SIZE_MAX ? realloc(*line, needed) : NULL;
      if (!longer) {
        errno = EOVERFLOW;
        return -1;
      }
      *line = longer;
      *capacity = needed;
    }
    memcpy(*line + length, start, part);
    s->read_at += part;
    length += part;
  }
  (*line)[length] = '\0';
  return length ? (int64_t)length : -1;
}

int fputc(int byte, FILE *s) {
  const unsigned char narrow = byte;
  return fwrite(&narrow, 1, 1, s) ? narrow : EOF;
}

int fputs(const char *text, FILE *s) {
  const size_t length = strlen(text);
  return fwrite(text, 1, length, s) == length ? 1 : EOF;
}

int fprintf(FILE *s, const char *format, ...) {
  char small[256];
  va_list values, again;
  va_start(values, format);
  va_copy(again, values);
  int length = vsnprintf(small, sizeof small, format, values);
  char *text = length < (int)sizeof small ? small : malloc(length + 1);
  if (text && text != small) vsnprintf(text, length + 1, format, again);
  if (!text || length < 0 || fwrite(text, 1, length, s) < (uint64_t)length) length = -1;
  if (text != small) free(text);
  va_end(again);
  va_end(values);
  return length;
}
