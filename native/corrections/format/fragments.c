/* Reads and sets what GetData keeps about each fragment. Dirfile writes the format files itself, so it must keep that
 * up to date. */
#include "format.h"

/* Sets whether a fragment has unwritten edits, and the time with which gd_desync compares its file. */
EMSCRIPTEN_KEEPALIVE void gdw_set_fragment_status(DIRFILE *D, int index, int modified, double modified_seconds) {
  D->fragment[index].modified = modified;
  D->fragment[index].mtime = modified_seconds;
}

/* The parser numbers the fragments in the order that it meets them. This changes number i to indices[i]. */
EMSCRIPTEN_KEEPALIVE void gdw_renumber_fragments(DIRFILE *D, const double *indices) {
  struct gd_fragment_t *renumbered = _GD_Malloc(D, D->n_fragment * sizeof *renumbered);
  if (!renumbered) return;
  for (int i = 0; i < D->n_fragment; i++) {
    struct gd_fragment_t *fragment = renumbered + (int)indices[i];
    *fragment = D->fragment[i];
    if (i > 0) fragment->parent = indices[fragment->parent];
  }
  free(D->fragment);
  D->fragment = renumbered;
  for (unsigned i = 0; i < D->n_entries; i++) D->entry[i]->fragment_index = indices[D->entry[i]->fragment_index];
}

/* gd_dirfile_standards neither reports nor sets a version that the metadata does not conform to. */
EMSCRIPTEN_KEEPALIVE int gdw_standards(DIRFILE *D) { return D->standards; }
EMSCRIPTEN_KEEPALIVE void gdw_set_standards(DIRFILE *D, int version) { D->standards = version; }

EMSCRIPTEN_KEEPALIVE int gdw_encoding_as_opened(DIRFILE *D, int index) { return gdw_stated_encoding(D->fragment + index); }

EMSCRIPTEN_KEEPALIVE const struct records *gdw_describe_fragments(DIRFILE *D) {
  gdw_begin_records();
  for (const struct gd_fragment_t *F = D->fragment; F < D->fragment + D->n_fragment; F++) {
    const int64_t numbers[] = {F->parent, gdw_stated_encoding(F), F->byte_sex, F->frame_offset, F->protection, F->mtime};
    const char *texts[] = {F->ns, F->px, F->sx, F->ename, F->enc_data};
    for (int i = 0; i < sizeof numbers / sizeof *numbers; i++) gdw_put_integer(numbers[i]);
    for (int i = 0; i < sizeof texts / sizeof *texts; i++) gdw_put_text('t', texts[i]);
    gdw_end_record();
  }
  return gdw_records();
}

/* Dirfile reopens by way of the directory that it has open. gd_desync's path check needs the path that the user
 * gave. */
EMSCRIPTEN_KEEPALIVE void gdw_set_path(DIRFILE *D, const char *path) {
  free(D->name);
  D->name = strdup(path);
}

EMSCRIPTEN_KEEPALIVE int gdw_directory_of(const DIRFILE *D, int fragment) { return D->fragment[fragment].dirfd; }
