/* What Dirfile sets in a handle's fragments, since it writes them itself. */
#include "format.h"

EMSCRIPTEN_KEEPALIVE void gdw_set_fragment_status(DIRFILE *D, int index, int modified, double modified_seconds) {
  D->fragment[index].modified = modified;
  D->fragment[index].mtime = modified_seconds;
}

/* Gives fragment i, as the parser counted, the index indices[i]. */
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

/* A reopened dirfile is found through its old directory, but path checks need the caller's path. */
EMSCRIPTEN_KEEPALIVE void gdw_set_path(DIRFILE *D, const char *path) {
  free(D->name);
  D->name = strdup(path);
}

EMSCRIPTEN_KEEPALIVE int gdw_directory_of(const DIRFILE *D, int fragment) { return D->fragment[fragment].dirfd; }
