/* What GetData's configure finds on x86-64 Linux, with the encodings linked in.
 * The WASM build and the native oracle share it, so both take the same branches. */
#ifndef GDW_GD_CONFIG_H
#define GDW_GD_CONFIG_H

#define PACKAGE_NAME "GetData"
#define PACKAGE_VERSION "0.11.0"
#define PACKAGE_STRING PACKAGE_NAME " " PACKAGE_VERSION
#define PACKAGE_BUGREPORT "getdata-devel@lists.sourceforge.net"
#define GETDATA_MAJOR 0
#define GETDATA_MINOR 11
#define GETDATA_REVISION 0
#define GETDATA_VERSION_SUFFIX ""
#define GD_DIRSEP '/'

#define SIZEOF_INT 4
#define SIZEOF_UNSIGNED_INT 4
#define SIZEOF_UNSIGNED_LONG_LONG 8
/* True in WASM too: see libc/for_getdata.h. */
#define SIZEOF_SIZE_T 8

#define USE_BZIP2 1
#define USE_FLAC 1
#define USE_GZIP 1
#define USE_LZMA 1
#define GD_RESTRICT_ARRAY_OK 1
#define STDC_HEADERS 1
#define STRERROR_R_CHAR_P 1
#define UNALIGNED_ACCESS_OK 1

#define HAVE_BYTESWAP_H 1
#define HAVE_BZLIB_H 1
#define HAVE_COMPLEX_H 1
#define HAVE_DIRENT_H 1
#define HAVE_FCNTL_H 1
#define HAVE_FEATURES_H 1
#define HAVE_FLAC_ALL_H 1
#define HAVE_FLOAT_H 1
#define HAVE_INTTYPES_H 1
#define HAVE_LIBGEN_H 1
#define HAVE_LZMA_H 1
#define HAVE_PCRE_H 1
#define HAVE_REGEX_H 1
#define HAVE_STDDEF_H 1
#define HAVE_STDINT_H 1
#define HAVE_SYS_PARAM_H 1
#define HAVE_SYS_STAT_H 1
#define HAVE_SYS_TYPES_H 1
#define HAVE_UNISTD_H 1
#define HAVE_ZLIB_H 1

#define HAVE_BASENAME 1
#define HAVE_CABS 1
#define HAVE_DECL_BSWAP_16 1
#define HAVE_DECL_ISFINITE 1
#define HAVE_DECL_STRERROR_R 1
#define HAVE_FCHMOD 1
#define HAVE_FDOPENDIR 1
#define HAVE_FSEEKO64 1
#define HAVE_FSTAT64 1
#define HAVE_FSTATAT 1
#define HAVE_FSTATAT64 1
#define HAVE_FSYNC 1
#define HAVE_FTELLO64 1
#define HAVE_FTRUNCATE64 1
#define HAVE_GETCWD 1
#define HAVE_GETDELIM 1
#define HAVE_GMTIME_R 1
#define HAVE_GZSEEK64 1
#define HAVE_GZTELL64 1
#define HAVE_ISNAN 1
#define HAVE_LSEEK64 1
#define HAVE_LSTAT 1
#define HAVE_LSTAT64 1
#define HAVE_NAN 1
#define HAVE_OFF64_T 1
#define HAVE_OPENAT 1
#define HAVE_READLINK 1
#define HAVE_RENAMEAT 1
#define HAVE_SNPRINTF 1
#define HAVE_STAT64 1
#define HAVE_STRERROR_R 1
#define HAVE_STRTOLL 1
#define HAVE_STRTOULL 1
#define HAVE_STRUCT_STAT64 1
#define HAVE_SYMLINK 1
#define HAVE_UNLINKAT 1

#ifdef __wasm__
#include "libc/for_getdata.h"
#endif

#endif
