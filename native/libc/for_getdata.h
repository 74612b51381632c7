/* Gives GetData's unedited source the C library that it meets on x86-64 Linux. */
#ifndef GDW_FOR_GETDATA_H
#define GDW_FOR_GETDATA_H

/* The system's and the libraries' headers come first, because they must not see the 64-bit size_t defined below. */
#include <byteswap.h>
#include <complex.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <sys/param.h>
#include <sys/types.h>

#include "files.h"
#include "memory.h"
#include "numbers.h"
#include "process.h"
#include "stream.h"

#include <FLAC/all.h>
#include <bzlib.h>
#include <lzma.h>
#include <pcre.h>
#include <regex.h>
#include <zlib.h>

/* GetData multiplies sample counts by sample rates in size_t. In 32 bits that overflows on
 * ordinary reads: six million samples of a field with 1,000 samples a frame. */
#define size_t uint64_t
#define ssize_t int64_t
#define PRIuSIZE PRIu64
#define PRIdSIZE PRId64

#define atoi(text) ((int)gdw_strtoll(text, NULL, 10))
#define malloc gdw_malloc
#define qsort gdw_qsort
#define realloc gdw_realloc
#define strtod gdw_strtod
#define strtol gdw_strtoll
#define strtoll gdw_strtoll
#define strtoull gdw_strtoull

#define GD_64BIT_API
#include "getdata.h"
/* getdata.h derives this from the size of a pointer. It must have the value that it has on x86-64. */
#define GD_STRING ((gd_type_t)(GD_CHAR | 8))

#endif
