/* Sends some calls between GetData's source files through this folder. Every hook passes its
 * call straight on until gdw_enable_corrections(), which only Dirfile's instances call.
 * The Makefile defines UNIT_x while it compiles x.c. */
#pragma once

#include "gd_config.h"

FILE *gdw_open_format_stream(int fd, const char *mode);
FILE *gdw_open_table_stream(int fd, const char *mode);

#if defined UNIT_open || defined UNIT_include
#undef fdopen
#define fdopen gdw_open_format_stream
#elif defined UNIT_common
#undef fdopen
#define fdopen gdw_open_table_stream
#endif

#ifdef UNIT_sie
FILE *gdw_open_sie_stream(int fd, const char *mode);
int gdw_stat_records(const FILE *stream, struct stat *status);
#undef fdopen
#define fdopen gdw_open_sie_stream
/* Each is called once, on the descriptor of f->fp. */
#undef fstat
#define fstat(fd, status) gdw_stat_records(f->fp, status)
#undef ftruncate
#define ftruncate(fd, length) gdw_ftruncate(fd, f->fp->origin + (length))
#endif

#if defined UNIT_getdata || defined UNIT_putdata
#define _GD_GetIOPos gdw_hook_position
#define _GD_LincomData gdw_hook_lincom
#define _GD_LinterpData gdw_hook_linterp
#define _GD_Seek gdw_hook_seek
#define _GD_ConvertType gdw_hook_convert
#endif

#ifdef UNIT_getdata
size_t gdw_hook_input(DIRFILE *, gd_entry_t *, int, int64_t, size_t, gd_type_t, void *);
/* The function and its recursive calls share a file. Their first token tells them apart. */
#define _GD_DoField(first, ...) GDW_FIELD_##first, __VA_ARGS__)
#define GDW_FIELD_DIRFILE (_GD_DoField)(DIRFILE
#define GDW_FIELD_D gdw_hook_input(D
#define _GD_GetSPF gdw_hook_rate
#endif

#ifdef UNIT_common
int gdw_hook_compare(int (*)(const char *, size_t, const char *, size_t, const char *, size_t), const char *, size_t,
                     const char *, size_t, const char *, size_t);
/* The first token tells the call from the definition. */
#define _GD_pstrlencmp(first, ...) GDW_COMPARE_##first, __VA_ARGS__)
#define GDW_COMPARE_const (_GD_pstrlencmp)(const
#define GDW_COMPARE_parent gdw_hook_compare((_GD_pstrlencmp), parent
#endif

#ifdef UNIT_parse
#define _GD_FindField gdw_hook_find
#define _GD_GetLine gdw_hook_get_line
#define _GD_Include gdw_hook_include
#define _GD_InsertSort gdw_hook_insert
#endif

#ifndef UNIT_encoding
#define _GD_FiniRawIO gdw_hook_close_raw
#define _GD_InitRawIO gdw_hook_open_raw
#endif
