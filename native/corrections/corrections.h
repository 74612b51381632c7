/* Shared by the corrections that must act inside a GetData call. docs/corrections.md lists them. */
#ifndef GDW_CORRECTIONS_H
#define GDW_CORRECTIONS_H

#include "internal.h"

#include <emscripten/em_macros.h>
#include <stdbool.h>

typedef struct gd_raw_file_ raw_file;

extern bool gdw_correcting;

/* GetData's own encoding functions, before gdw_enable_corrections() wraps them. */
extern struct encoding_t gdw_native_encodings[GD_N_SUBENCODINGS];

static inline const struct encoding_t *native_encoding(const raw_file *file) {
  return gdw_native_encodings + file->subenc;
}

static inline gd_entry_t *find_field(const DIRFILE *D, const char *name) {
  return name ? _GD_FindField(D, name, strlen(name), D->entry, D->n_entries, 1, NULL) : NULL;
}

/* Compressed fields are written to a second, temporary file, while the first is read. */
static inline bool writes_out_of_place(const raw_file *file) {
  return _GD_ef[file->subenc].flags & GD_EF_OOP;
}

static inline bool is_open_for_writing(const raw_file *file) {
  return writes_out_of_place(file) ? file[1].idata >= 0 : file->idata >= 0 && file->mode & GD_FILE_WRITE;
}

void gdw_reset_recursion(DIRFILE *D);
void gdw_note_suffixed_codes(DIRFILE *D);
void gdw_mend_suffixed_codes(DIRFILE *D);
bool gdw_entry_exists(const DIRFILE *D, const gd_entry_t *E);
bool gdw_is_within(const DIRFILE *D, int fragment, int ancestor);
gd_entry_t *gdw_owner_of(const raw_file *file);
int gdw_hook_open_raw(DIRFILE *D, gd_entry_t *E, const char *base, int fragment,
                      const struct encoding_t *encoding, unsigned needed, unsigned mode, int swap);
int gdw_hook_close_raw(DIRFILE *D, const gd_entry_t *E, int fragment, int flags);

int gdw_close_for_good(raw_file *file);
void gdw_correct_unencoded(struct encoding_t *encoding);
void gdw_correct_text(struct encoding_t *encoding);
void gdw_correct_sie(struct encoding_t *encoding);
void gdw_correct_compressed(struct encoding_t *encoding);
off64_t gdw_compressed_size(int directory, raw_file *file, gd_type_t type, int swap);

#endif
