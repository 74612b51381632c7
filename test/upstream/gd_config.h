/* What GetData's configure would tell its tests, and the calls that only the tests make. */
#ifndef GDW_SUITE_H
#define GDW_SUITE_H

#include_next "gd_config.h"

#define TEST_BZIP2
#define TEST_FLAC
#define TEST_GZIP
#define TEST_LZMA
#define TEST_ZZIP
#define BUNZIP2 "bunzip2"
#define BZIP2 "bzip2"
#define FLAC "flac"
#define GUNZIP "gunzip"
#define GZIP "gzip"
#define XZ "xz"
#define ZIP "zip"

#ifdef __wasm__
int host_system(const char *command);
int host_chdir(const char *path);
int host_set_mode(const char *path, int mode);
int host_symlink(const char *target, const char *path);
int host_sleep(int seconds);
/* zlib.h, which comes first here, has a type of this name. */
#define free_func test_free_func
#define system host_system
#define chdir host_chdir
#define chmod host_set_mode
#define symlink host_symlink
#define sleep host_sleep
#define perror(what) fprintf(stderr, "%s: %s\n", what, strerror(errno))
#else
#define HAVE_DUP2 1
#define HAVE_KILL 1
#define HAVE_PIPE 1
#define HAVE_SETRLIMIT 1
#define HAVE_SIGNAL_H 1
#define HAVE_SYS_RESOURCE_H 1
#define HAVE_SYS_TIME_H 1
#define HAVE_SYS_WAIT_H 1
#define HAVE_WORKING_FORK 1
#endif

#endif
