/* The calls that src/host answers. A negative result is an errno value, negated.
 * Offsets cross as doubles, which JavaScript takes without allocating. */
#ifndef GDW_HOST_H
#define GDW_HOST_H

#include <stddef.h>

struct host_status {
  double mode, length, modified_seconds, modified_milliseconds, inode, changed_milliseconds, birth_milliseconds;
};

int host_open(int directory, const char *path, int flags, int mode);
int host_close(int fd);
int host_duplicate(int fd);
int host_read(int fd, void *buffer, unsigned length);
/* `buffered` is set when a stream flushes its buffer. The stream has already reported those bytes as written. */
int host_write(int fd, const void *buffer, unsigned length, int buffered);
double host_seek(int fd, double offset, int whence);
int host_sync(int fd);
int host_truncate(int fd, double length);
int host_chmod(int fd, int mode);
int host_fstat(int fd, struct host_status *status);
int host_stat(int directory, const char *path, int follow_link, struct host_status *status);
int host_rename(int from_directory, const char *from, int to_directory, const char *to);
int host_remove(int directory, const char *path, int is_directory);
int host_mkdir(const char *path, int mode);
int host_readlink(const char *path, char *target, unsigned capacity);
int host_list(int fd, int index, char *name, unsigned capacity);
int host_getcwd(char *path, unsigned capacity);
int host_getenv(const char *name, char *value, unsigned capacity);
int host_name_temporary(char *template);
double host_time(void);
_Noreturn void host_exit(int status);

#endif
