/* Opens dirfiles that have come from another machine, without editing them: the options `lenient` and `tableFolders`. */
#include "format.h"

static bool asks_about_missing;

/* From now on, the parser's callback also decides about an /INCLUDE whose file is missing. */
EMSCRIPTEN_KEEPALIVE void gdw_ask_about_missing_fragments(void) { asks_about_missing = true; }

void gdw_offer_missing_fragment(DIRFILE *D, const struct parser_state *parser, const char *file, int parent) {
  const bool is_missing = D->error == GD_E_IO && D->suberror == GD_E_IO_INCL && D->stdlib_errno == ENOENT;
  if (!asks_about_missing || !is_missing || !D->sehandler) return;
  char line[GD_MAX_LINE_LENGTH];
  snprintf(line, sizeof line, "/INCLUDE %s", file);
  gd_parser_data_t data = {
      .dirfile = D, .linenum = parser->line, .filename = D->fragment[parent].cname, .line = line, .buflen = sizeof line};
  if (D->sehandler(&data, D->sehandler_extra) == GD_SYNTAX_IGNORE) _GD_ClearError(D);
}

/* Has a LINTERP field read its table from `path`, while its definition stays as it is. The table must not yet be read. */
EMSCRIPTEN_KEEPALIVE void gdw_set_table_file(DIRFILE *D, const char *field, char *path) {
  gd_entry_t *E = find_entry(D, field), elsewhere = *E;
  _GD_ClearError(D);
  if (E->e->u.linterp.table_file) _GD_ReleaseDir(D, E->e->u.linterp.table_dirfd);
  free(E->e->u.linterp.table_file);
  E->e->u.linterp.table_file = NULL;
  elsewhere.EN(linterp, table) = path;
  _GD_SetTablePath(D, &elsewhere, E->e);
}

/* Finishes an open that failed only because /REFERENCE names no RAW field. The first RAW field in the list of entries
 * takes its place. */
EMSCRIPTEN_KEEPALIVE void gdw_skip_bad_reference(DIRFILE *D) {
  if (D->error != GD_E_BAD_REFERENCE) return;
  _GD_ClearError(D);
  D->flags &= ~GD_INVALID;
  for (unsigned i = 0; i < D->n_entries && !D->reference_field; i++)
    if (D->entry[i]->field_type == GD_RAW_ENTRY) D->reference_field = D->entry[i];
}
