/* POSIX file calls, answered by the host's kernel instead of Emscripten's path walker. */
#ifndef GDW_FILES_H
#define GDW_FILES_H

#include <dirent.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#undef st_mtime
struct gdw_stat {
  mode_t st_mode;
  int64_t st_size, st_mtime;
  double modified_milliseconds, inode, changed_milliseconds;
  /* Where the system does not record it, this is 0 or the same as `changed_milliseconds`. */
  double birth_milliseconds;
};

typedef struct gdw_directory gdw_directory;

int gdw_openat(int directory, const char *path, int flags, ...);
int gdw_open(const char *path, int flags, ...);
int gdw_close(int fd);
int gdw_dup(int fd);
int64_t gdw_read(int fd, void *buffer, uint64_t length);
int64_t gdw_write(int fd, const void *buffer, uint64_t length);
int64_t gdw_write_buffered(int fd, const void *buffer, uint64_t length);
int64_t gdw_lseek(int fd, int64_t offset, int whence);
int gdw_fsync(int fd);
int gdw_ftruncate(int fd, int64_t length);
int gdw_fchmod(int fd, mode_t mode);
int gdw_fstat(int fd, struct gdw_stat *status);
int gdw_fstatat(int directory, const char *path, struct gdw_stat *status, int flags);
int gdw_stat(const char *path, struct gdw_stat *status);
int gdw_renameat(int from_directory, const char *from, int to_directory, const char *to);
int gdw_unlinkat(int directory, const char *path, int flags);
int gdw_unlink(const char *path);
int gdw_mkdir(const char *path, mode_t mode);
int gdw_readlink(const char *path, char *target, size_t capacity);
char *gdw_getcwd(char *path, size_t capacity);
char *gdw_mktemp(char *template);
gdw_directory *gdw_fdopendir(int fd);
struct dirent *gdw_readdir(gdw_directory *directory);
int gdw_closedir(gdw_directory *directory);

#define DIR gdw_directory
/* These take no parameters, so that they also rename GetData's struct members of the same name, such as `close`. */
#define close gdw_close
#define closedir gdw_closedir
#define dup gdw_dup
#define fchmod gdw_fchmod
#define fdopendir gdw_fdopendir
#define fstat gdw_fstat
#define fstatat gdw_fstatat
#define fsync gdw_fsync
#define ftruncate gdw_ftruncate
#define getcwd gdw_getcwd
#define lseek gdw_lseek
#define lstat(path, status) gdw_fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW)
#define mkdir gdw_mkdir
#define mktemp gdw_mktemp
#define open gdw_open
#define openat gdw_openat
#define read gdw_read
#define readdir gdw_readdir
#define readlink gdw_readlink
#define renameat gdw_renameat
#define rmdir(path) gdw_unlinkat(AT_FDCWD, path, AT_REMOVEDIR)
#define stat gdw_stat
#define unlink gdw_unlink
#define unlinkat gdw_unlinkat
#define write gdw_write

#endif
