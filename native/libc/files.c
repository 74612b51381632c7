#include "files.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

#include "host.h"

/* Linux moves no more than this in one call. */
#define MAX_TRANSFER 0x7ffff000

struct gdw_directory {
  int fd, index;
  struct dirent entry;
};

static int64_t checked(int64_t answer) {
  if (answer >= 0) return answer;
  errno = -answer;
  return -1;
}

static unsigned one_transfer(uint64_t length) { return length < MAX_TRANSFER ? length : MAX_TRANSFER; }

static int open_with_mode(int directory, const char *path, int flags, va_list rest) {
  return checked(host_open(directory, path, flags, flags & O_CREAT ? va_arg(rest, int) : 0));
}

int gdw_openat(int directory, const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int fd = open_with_mode(directory, path, flags, rest);
  va_end(rest);
  return fd;
}

int gdw_open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int fd = open_with_mode(AT_FDCWD, path, flags, rest);
  va_end(rest);
  return fd;
}

int gdw_close(int fd) { return checked(host_close(fd)); }
int gdw_dup(int fd) { return checked(host_duplicate(fd)); }
int gdw_fsync(int fd) { return checked(host_sync(fd)); }
int gdw_ftruncate(int fd, int64_t length) { return checked(host_truncate(fd, length)); }
int gdw_fchmod(int fd, mode_t mode) { return checked(host_chmod(fd, mode)); }
int gdw_mkdir(const char *path, mode_t mode) { return checked(host_mkdir(path, mode)); }
int gdw_unlink(const char *path) { return gdw_unlinkat(AT_FDCWD, path, 0); }

int64_t gdw_read(int fd, void *buffer, uint64_t length) {
  return checked(host_read(fd, buffer, one_transfer(length)));
}

int64_t gdw_write(int fd, const void *buffer, uint64_t length) {
  return checked(host_write(fd, buffer, one_transfer(length), 0));
}

int64_t gdw_write_buffered(int fd, const void *buffer, uint64_t length) {
  return checked(host_write(fd, buffer, one_transfer(length), 1));
}

int64_t gdw_lseek(int fd, int64_t offset, int whence) {
  return checked(host_seek(fd, offset, whence));
}

static int convert_status(int answer, const struct host_status *from, struct gdw_stat *to) {
  if (answer == 0)
    *to = (struct gdw_stat){from->mode, from->length, from->modified_seconds,
                            from->modified_milliseconds, from->inode, from->changed_milliseconds,
                            from->birth_milliseconds};
  return checked(answer);
}

int gdw_fstat(int fd, struct gdw_stat *status) {
  struct host_status found;
  return convert_status(host_fstat(fd, &found), &found, status);
}

int gdw_fstatat(int directory, const char *path, struct gdw_stat *status, int flags) {
  struct host_status found;
  const int answer = host_stat(directory, path, !(flags & AT_SYMLINK_NOFOLLOW), &found);
  return convert_status(answer, &found, status);
}

int gdw_stat(const char *path, struct gdw_stat *status) {
  return gdw_fstatat(AT_FDCWD, path, status, 0);
}

int gdw_renameat(int from_directory, const char *from, int to_directory, const char *to) {
  return checked(host_rename(from_directory, from, to_directory, to));
}

int gdw_unlinkat(int directory, const char *path, int flags) {
  return checked(host_remove(directory, path, flags & AT_REMOVEDIR));
}

int gdw_readlink(const char *path, char *target, size_t capacity) {
  return checked(host_readlink(path, target, capacity));
}

char *gdw_getcwd(char *path, size_t capacity) {
  return checked(host_getcwd(path, capacity)) < 0 ? NULL : path;
}

char *gdw_mktemp(char *template) {
  /* GetData can pass a name whose XXXXXX is already filled in. Like glibc, fail and empty the name. */
  const size_t length = strlen(template);
  if (length < 6 || strcmp(template + length - 6, "XXXXXX") != 0) {
    errno = EINVAL;
    *template = '\0';
    return template;
  }
  /* GetData retries while errno is EEXIST, so a stale one would loop for ever. */
  if (errno == EEXIST) errno = 0;
  host_name_temporary(template);
  return template;
}

gdw_directory *gdw_fdopendir(int fd) {
  gdw_directory *directory = calloc(1, sizeof *directory);
  if (directory) directory->fd = fd;
  return directory;
}

struct dirent *gdw_readdir(gdw_directory *directory) {
  struct dirent *entry = &directory->entry;
  const int length = host_list(directory->fd, directory->index++, entry->d_name, sizeof entry->d_name);
  return checked(length) > 0 ? entry : NULL;
}

int gdw_closedir(gdw_directory *directory) {
  const int fd = directory->fd;
  free(directory);
  return gdw_close(fd);
}
