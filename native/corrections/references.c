/* Keeps /REFERENCE lines and cached pointers true while entries are renamed, moved or deleted. */
#include "corrections.h"

static gd_entry_t **noted;
static int noted_fragments;

bool gdw_entry_exists(const DIRFILE *D, const gd_entry_t *E) {
  for (unsigned i = 0; i < D->n_entries; i++)
    if (D->entry[i] == E) return true;
  return false;
}

bool gdw_is_within(const DIRFILE *D, int fragment, int ancestor) {
  while (fragment > ancestor) fragment = D->fragment[fragment].parent;
  return fragment == ancestor;
}

/* Call before the change. */
EMSCRIPTEN_KEEPALIVE void gdw_note_references(DIRFILE *D) {
  gdw_note_suffixed_codes(D);
  free(noted);
  if (!(noted = calloc(noted_fragments = D->n_fragment, sizeof *noted))) abort();
  for (int i = 0; i < D->n_fragment; i++) noted[i] = find_field(D, D->fragment[i].ref_name);
  /* The root speaks last, so it must name the field in force, though it may not have so far. */
  if (D->fragment[0].ref_name) noted[0] = D->reference_field;
}

static void name_reference(struct gd_fragment_t *fragment, const gd_entry_t *E) {
  if (E && fragment->ref_name && strcmp(fragment->ref_name, E->field) == 0) return;
  free(fragment->ref_name);
  fragment->ref_name = E ? strdup(E->field) : NULL;
  fragment->modified = 1;
}

/* GetData clears only some of the lists and input pointers that a change makes stale. */
static void forget_lookups(DIRFILE *D) {
  D->fl.entry_list_validity = D->fl.value_list_validity = 0;
  for (unsigned i = 0; i < D->n_entries; i++) {
    gd_entry_t *E = D->entry[i];
    E->e->fl.entry_list_validity = E->e->fl.value_list_validity = 0;
    memset(E->e->entry, 0, sizeof E->e->entry);
    for (int slot = 0; slot <= GD_MAX_POLYORD; slot++)
      if (E->scalar[slot]) E->flags &= ~GD_EN_CALC;
    if (E->field_type == GD_CONST_ENTRY || E->field_type == GD_CARRAY_ENTRY) E->e->u.scalar.n_client = 0;
    if (E->field_type == GD_MPLEX_ENTRY) E->e->u.mplex.type = GD_NULL;
    if (E->field_type == GD_LINTERP_ENTRY && E->e->u.linterp.table_len < 0) E->e->u.linterp.lut = NULL;
    if (E->field_type == GD_LINTERP_ENTRY && !E->e->u.linterp.table_file) E->e->u.linterp.table_dirfd = 0;
  }
  _GD_UpdateAliases(D, 1);
  D->flags &= ~GD_HAVE_VERSION;
}

/* Call after the change, whether it succeeded or not. */
EMSCRIPTEN_KEEPALIVE void gdw_mend_references(DIRFILE *D) {
  const int error = D->error;
  D->error = GD_E_OK;
  gdw_mend_suffixed_codes(D);
  forget_lookups(D);
  for (int i = 0; i < noted_fragments; i++) {
    if (!noted[i]) continue;
    const bool deleted = !gdw_entry_exists(D, noted[i]);
    const gd_entry_t *E = deleted ? find_field(D, D->fragment[i].ref_name) : noted[i];
    name_reference(D->fragment + i, E && gdw_is_within(D, E->fragment_index, i) ? E : NULL);
    D->fragment[i].modified |= deleted;
  }
  if (!gdw_entry_exists(D, D->reference_field)) {
    D->reference_field = find_field(D, D->fragment[0].ref_name);
    for (unsigned i = 0; i < D->n_entries && !D->reference_field; i++)
      if (D->entry[i]->field_type == GD_RAW_ENTRY) D->reference_field = D->entry[i];
  }
  D->error = error;
}
