/* Corrections to when a RAW field's files are opened and closed. */
#include "encodings.h"

void gdw_mark_closed(raw_file *file) {
  file->idata = -1;
  file->edata = NULL;
  file->mode = 0;
}

/* Marks the file as closed even if closing fails, since GetData would otherwise use and free the freed stream again.
 * The host records the failure, and Dirfile reports it. */
int gdw_close_once(raw_file *file) {
  const bool was_writing = file->mode & GD_FILE_WRITE;
  const int failed = native_encoding(file)->close(file);
  gdw_mark_closed(file);
  return failed && was_writing;
}

/* A closed compressed field can stay marked as being written. GetData then tries to rename a
 * temporary file that it no longer has, and gives up on the whole dirfile. */
static void clear_mode_if_closed(raw_file *file) {
  if (gdw_correcting && file[0].idata < 0 && file[1].idata < 0 && !file[1].name) file->mode = 0;
}

int gdw_hook_close_raw(DIRFILE *D, const gd_entry_t *E, int fragment, int flags) {
  clear_mode_if_closed(E->e->u.raw.file);
  const int failed = _GD_FiniRawIO(D, E, fragment, flags);
  clear_mode_if_closed(E->e->u.raw.file);
  return failed;
}

static int finish(DIRFILE *D, const gd_entry_t *E) {
  return gdw_hook_close_raw(D, E, E->fragment_index, GD_FINIRAW_KEEP);
}

/* Finishes the oldest file that is being written in this encoding, if no more may be open. Nonzero on a failure. */
static int make_room_for_writer(DIRFILE *D, const struct encoding *encoding) {
  const gd_entry_t *oldest = NULL;
  int writers = 0;
  for (unsigned i = 0; i < D->n_entries; i++) {
    const gd_entry_t *E = D->entry[i];
    if (E->field_type != GD_RAW_ENTRY || E->e->u.raw.file[1].idata < 0) continue;
    if (gdw_find_encoding(E->e->u.raw.file[1].subenc) != encoding) continue;
    writers++;
    if (!oldest || E->e->u.raw.atime < oldest->e->u.raw.atime) oldest = E;
  }
  return writers >= encoding->max_writers && finish(D, oldest);
}

int gdw_hook_open_raw(DIRFILE *D, gd_entry_t *E, const char *base, int fragment,
                      const struct encoding_t *functions, unsigned needed, unsigned mode, int swap) {
  raw_file *file = E->e->u.raw.file;
  if (!gdw_correcting || (mode != GD_FILE_READ && mode != GD_FILE_WRITE)) {
    const int failed = _GD_InitRawIO(D, E, base, fragment, functions, needed, mode, swap);
    clear_mode_if_closed(file);
    return failed;
  }

  /* If the file is already open in this mode, skip GetData's function. It would reset the field's count of descriptors,
   * which the limit on open files relies on. */
  const bool writing = is_open_for_writing(file);
  if (mode == GD_FILE_WRITE ? writing : file->idata >= 0 && !writing) return 0;
  const struct encoding *encoding = gdw_find_encoding(file->subenc);
  if (writing && encoding->reads_while_writing) return 0;

  /* Close the file before it changes between reading and writing. Otherwise GetData leaves out of a new compressed file
   * the samples that were read from the old one. */
  if ((writing || file->idata >= 0) && finish(D, E)) return 1;
  if (mode == GD_FILE_WRITE && encoding->max_writers && make_room_for_writer(D, encoding)) return 1;

  if (_GD_InitRawIO(D, E, base, fragment, functions, needed, mode, swap) == 0) return 0;
  /* The old file could not be opened, so the temporary file lacks its samples and must not replace it. */
  if (file[1].idata >= 0) _GD_FiniRawIO(D, E, E->fragment_index, GD_FINIRAW_DISCARD | GD_FINIRAW_CLOTEMP);
  /* mktemp has filled in the name's XXXXXX, so a retry needs a new one. */
  free(file[1].name);
  file[1].name = NULL;
  return 1;
}

/* gd_sync and gd_raw_close of every field, without the metadata that they would write first. */
EMSCRIPTEN_KEEPALIVE int gdw_flush_samples(DIRFILE *D, int sync, int close) {
  _GD_ClearError(D);
  for (unsigned i = 0; i < D->n_entries && !D->error; i++)
    if (D->entry[i]->field_type == GD_RAW_ENTRY) _GD_Flush(D, D->entry[i], sync, close);
  return D->error;
}

/* The name of a RAW field's file, without its suffix. */
EMSCRIPTEN_KEEPALIVE const char *gdw_file_base(DIRFILE *D, const char *name) { return find_field(D, name)->e->u.raw.filebase; }

/* Points a RAW field that has not been used yet at another file and encoding, in order to convert it. This changes the
 * whole fragment, so the handle must not be used for anything else. */
EMSCRIPTEN_KEEPALIVE void gdw_redirect_field(DIRFILE *D, const char *name, const char *base, unsigned encoding) {
  gd_entry_t *E = find_field(D, name);
  free(E->e->u.raw.filebase);
  E->e->u.raw.filebase = strdup(base);
  D->fragment[E->fragment_index].encoding = encoding;
  D->fragment[E->fragment_index].protection = GD_PROTECT_NONE;
}

/* With no /ENCODING and no data file to go by, GetData refuses to create the first. */
static void choose_encoding(DIRFILE *D, int index) {
  if (D->fragment[index].encoding != GD_AUTO_ENCODED) return;
  gd_encoding(D, index);
  _GD_ClearError(D);
  if (D->fragment[index].encoding == GD_AUTO_ENCODED) D->fragment[index].encoding = GD_UNENCODED;
}

/* Gives a RAW field an empty file if it has none, since GetData cannot otherwise find the end to append at. Returns
 * whether it created one. */
EMSCRIPTEN_KEEPALIVE int gdw_create_missing_file(DIRFILE *D, const char *name) {
  gd_entry_t *E = find_field(D, name);
  const struct gd_fragment_t *fragment = D->fragment + E->fragment_index;
  raw_file *file = E->e->u.raw.file;
  struct stat status;
  if (fragment->protection & GD_PROTECT_DATA || file[0].idata >= 0 || file[1].idata >= 0) return 0;
  choose_encoding(D, E->fragment_index);
  if (!_GD_Supports(D, E, GD_EF_NAME) ||
      _GD_ef[file->subenc].name(D, fragment->enc_data, file, E->e->u.raw.filebase, 0, 0) ||
      fstatat(fragment->dirfd, file->name, &status, 0) == 0 || errno != ENOENT)
    return 0;
  return !gdw_hook_open_raw(D, E, NULL, -1, NULL, 0, GD_FILE_WRITE | GD_FILE_TOUCH, _GD_FileSwapBytes(D, E));
}
