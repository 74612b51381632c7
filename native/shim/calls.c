/* What the bindings need beside GetData's own functions. */
#include "internal.h"

#include <emscripten/em_macros.h>

int host_syntax_error(gd_parser_data_t *error);

static int forward_syntax_error(gd_parser_data_t *error, void *extra) {
  return host_syntax_error(error);
}

EMSCRIPTEN_KEEPALIVE gd_parser_callback_t gdw_parser_callback(void) { return forward_syntax_error; }

EMSCRIPTEN_KEEPALIVE int *gdw_errno(void) { return &errno; }

/* A binding may have to ask GetData for a size before the call that the user made. Between gdw_begin_quiet and
 * gdw_end_quiet such a question has no visible effect: it prints no message, and changes neither the error count nor
 * the recursion level. */
static struct {
  int errors, recursion;
  unsigned long verbose;
} saved;

EMSCRIPTEN_KEEPALIVE void gdw_begin_quiet(DIRFILE *D) {
  saved.errors = D->n_error;
  saved.recursion = D->recurse_level;
  saved.verbose = D->flags & GD_VERBOSE;
  D->flags &= ~GD_VERBOSE;
}

EMSCRIPTEN_KEEPALIVE void gdw_end_quiet(DIRFILE *D) {
  D->n_error = saved.errors;
  D->recurse_level = saved.recursion;
  D->flags |= saved.verbose;
}

/* Some failures leave GetData's recursion count raised; after 31 of them every read would fail. */
EMSCRIPTEN_KEEPALIVE void gdw_reset_recursion(DIRFILE *D) { D->recurse_level = 0; }

/* The name of the entry that a field code leads to, past aliases and suffixes, or NULL. */
EMSCRIPTEN_KEEPALIVE const char *gdw_resolve(DIRFILE *D, const char *field_code) {
  int representation;
  if (D->flags & GD_INVALID) return NULL;
  const gd_entry_t *entry = _GD_FindFieldAndRepr(D, field_code, &representation, NULL, 0);
  return entry ? entry->field : NULL;
}

EMSCRIPTEN_KEEPALIVE int gdw_has_unwritten_metadata(const DIRFILE *D) {
  if (D->flags & GD_INVALID) return 0;
  for (int i = 0; i < D->n_fragment; i++)
    if (D->fragment[i].modified) return 1;
  return 0;
}

/* Whether any samples are still in a buffer. Unencoded samples go straight to the kernel; all other encodings
 * buffer. */
EMSCRIPTEN_KEEPALIVE int gdw_has_unwritten_samples(const DIRFILE *D) {
  for (unsigned i = 0; i < D->n_entries; i++) {
    if (D->entry[i]->field_type != GD_RAW_ENTRY) continue;
    const struct gd_raw_file_ *file = D->entry[i]->e->u.raw.file;
    if (file[1].idata >= 0) return 1;
    if (file->idata >= 0 && file->mode & GD_FILE_WRITE && _GD_ef[file->subenc].scheme != GD_UNENCODED)
      return 1;
  }
  return 0;
}
