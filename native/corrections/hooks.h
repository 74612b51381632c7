/* Redirects calls in GetData's unedited source to the corrections. Every hook behaves as the call that it replaces
 * until gdw_enable_corrections(), which only Dirfile's instances call.
 *
 * A unit is one of GetData's source files: the Makefile defines UNIT_x, and includes this header, while it compiles x.c.
 * A macro that only renames a function also renames GetData's declaration of it, which then declares the hook.
 * Name a new hook gdw_hook_..., and list it in native/hooks.txt, so that the build checks that it takes effect. */
#include "gd_config.h"

/* samples/ */
#if defined UNIT_getdata || defined UNIT_putdata
#define _GD_GetIOPos gdw_hook_position
#define _GD_LincomData gdw_hook_lincom
#define _GD_LinterpData gdw_hook_linterp
#define _GD_ConvertType gdw_hook_convert
#endif

#ifdef UNIT_getdata
#define _GD_GetSPF gdw_hook_rate
#define _GD_Seek gdw_hook_seek
size_t gdw_hook_input(DIRFILE *, gd_entry_t *, int, int64_t, size_t, gd_type_t, void *);
/* This unit both defines and calls the function. The definition's first token is `DIRFILE`, and a call's is `D`. */
#define _GD_DoField(first, ...) GDW_FIELD_##first, __VA_ARGS__)
#define GDW_FIELD_DIRFILE (_GD_DoField)(DIRFILE
#define GDW_FIELD_D gdw_hook_input(D
#endif

/* encodings/ */
#ifndef UNIT_encoding
#define _GD_FiniRawIO gdw_hook_close_raw
#define _GD_InitRawIO gdw_hook_open_raw
#endif

#ifdef UNIT_sie
FILE *gdw_hook_open_sie(int fd, const char *mode);
int gdw_hook_stat_sie(const FILE *stream, struct stat *status);
int gdw_hook_truncate_sie(const FILE *stream, int64_t length);
#undef fdopen
#define fdopen gdw_hook_open_sie
/* GetData calls each of these once, on the descriptor of the stream f->fp. */
#undef fstat
#define fstat(fd, status) gdw_hook_stat_sie(f->fp, status)
#undef ftruncate
#define ftruncate(fd, length) gdw_hook_truncate_sie(f->fp, length)
#endif

/* format/ */
FILE *gdw_hook_open_text(int fd, const char *mode, int is_table);

#if defined UNIT_open || defined UNIT_include
#undef fdopen
#define fdopen(fd, mode) gdw_hook_open_text(fd, mode, 0)
#endif

#ifdef UNIT_common
#undef fdopen
#define fdopen(fd, mode) gdw_hook_open_text(fd, mode, 1)
int gdw_hook_compare(int (*)(const char *, size_t, const char *, size_t, const char *, size_t), const char *, size_t,
                     const char *, size_t, const char *, size_t);
/* The definition's first token is `const`, and the call's is `parent`. The function is static, so the hook is given it. */
#define _GD_pstrlencmp(first, ...) GDW_COMPARE_##first, __VA_ARGS__)
#define GDW_COMPARE_const (_GD_pstrlencmp)(const
#define GDW_COMPARE_parent gdw_hook_compare((_GD_pstrlencmp), parent
#endif

#ifdef UNIT_parse
#define _GD_FindField gdw_hook_find
#define _GD_GetLine gdw_hook_get_line
#define _GD_Include gdw_hook_include
#define _GD_InsertSort gdw_hook_insert
int gdw_hook_number(const char *, int, int, double *, double *, uint64_t *, int64_t *);
/* A declaration's first token is `const`, and a call's is `token`. */
#define _GD_TokToNum(first, ...) GDW_NUMBER_##first, __VA_ARGS__)
#define GDW_NUMBER_const (_GD_TokToNum)(const
#define GDW_NUMBER_token gdw_hook_number(token
#endif
