/* What the corrections of each encoding offer, and what they share. */
#pragma once

#include "table.h"

/* Each puts its encoding's corrections into a row of GetData's table, _GD_ef. */
void gdw_correct_unencoded(struct encoding_t *encoding);
void gdw_correct_text(struct encoding_t *encoding);
void gdw_correct_sie(struct encoding_t *encoding);
void gdw_correct_compressed(struct encoding_t *encoding);

/* The number of samples in a compressed field, or -1. */
off64_t gdw_compressed_size(int directory, raw_file *file, gd_type_t type, int swap);
/* Whether another writer has logged samples for it. If so, this gives the data file's length and that with the log. */
bool gdw_has_log(const raw_file *file, off64_t *stored, off64_t *length);
/* How many samples a read of the file gives, if Dirfile's decoded copy of it can serve that read. Otherwise -1. */
int64_t gdw_count_in_copy(const raw_file *file, int64_t first, int64_t count);

/* Compressed fields are written to a second, temporary file, while the first is read. */
static inline bool is_open_for_writing(const raw_file *file) {
  return _GD_ef[file->subenc].flags & GD_EF_OOP ? file[1].idata >= 0 : file->idata >= 0 && file->mode & GD_FILE_WRITE;
}

/* In raw_files.c. The two hooks stand for _GD_InitRawIO and _GD_FiniRawIO, and return nonzero on a failure. */
int gdw_hook_open_raw(DIRFILE *D, gd_entry_t *E, const char *base, int fragment,
                      const struct encoding_t *functions, unsigned needed, unsigned mode, int swap);
int gdw_hook_close_raw(DIRFILE *D, const gd_entry_t *E, int fragment, int flags);
/* For an encoding's `close`: the first only records that the file is closed, and the second has GetData close it too. */
void gdw_mark_closed(raw_file *file);
int gdw_close_once(raw_file *file);
