/* GetData cannot start writing a dirfile that has a format and no data files. */
#include "raw_files.h"

/* With no /ENCODING and no data file to go by, GetData refuses to create the first. */
static void settle_encoding(DIRFILE *D, int index) {
  if (D->fragment[index].encoding != GD_AUTO_ENCODED) return;
  gd_encoding(D, index);
  _GD_ClearError(D);
  if (D->fragment[index].encoding == GD_AUTO_ENCODED) D->fragment[index].encoding = GD_UNENCODED;
}

/* A RAW field without a file has no end to append at. Answers whether the file was created. */
EMSCRIPTEN_KEEPALIVE int gdw_create_missing_file(DIRFILE *D, const char *name) {
  gd_entry_t *E = find_field(D, name);
  const struct gd_fragment_t *fragment = D->fragment + E->fragment_index;
  raw_file *file = E->e->u.raw.file;
  struct stat status;
  if (fragment->protection & GD_PROTECT_DATA || file[0].idata >= 0 || file[1].idata >= 0) return 0;
  settle_encoding(D, E->fragment_index);
  if (!_GD_Supports(D, E, GD_EF_NAME) ||
      _GD_ef[file->subenc].name(D, fragment->enc_data, file, E->e->u.raw.filebase, 0, 0) ||
      fstatat(fragment->dirfd, file->name, &status, 0) == 0 || errno != ENOENT)
    return 0;
  return !gdw_hook_open_raw(D, E, NULL, -1, NULL, 0, GD_FILE_WRITE | GD_FILE_TOUCH, _GD_FileSwapBytes(D, E));
}
