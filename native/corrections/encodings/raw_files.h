/* Opening and closing the data files of RAW fields, in any encoding. */
#pragma once

#include "table.h"

/* Compressed fields are written to a second, temporary file, while the first is read. */
static inline bool writes_out_of_place(const raw_file *file) {
  return _GD_ef[file->subenc].flags & GD_EF_OOP;
}

static inline bool is_open_for_writing(const raw_file *file) {
  return writes_out_of_place(file) ? file[1].idata >= 0 : file->idata >= 0 && file->mode & GD_FILE_WRITE;
}

gd_entry_t *gdw_owner_of(const raw_file *file);
int gdw_hook_open_raw(DIRFILE *D, gd_entry_t *E, const char *base, int fragment,
                      const struct encoding_t *encoding, unsigned needed, unsigned mode, int swap);
int gdw_hook_close_raw(DIRFILE *D, const gd_entry_t *E, int fragment, int flags);
void gdw_mark_closed(raw_file *file);
int gdw_close_for_good(raw_file *file);
