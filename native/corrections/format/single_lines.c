/* Runs GetData's parser on one line, as if it stood in a fragment: to learn what the line defines, or to add that entry
 * to an open dirfile without parsing the whole format again. */
#include "../samples/multiplexing.h"
#include "format.h"

struct trial gdw_trial;
/* A trial finds this as the parent of any metafield. The real parent may not exist yet, as in the middle of a
 * renaming. */
static struct gd_private_entry_ placeholder_state;
static gd_entry_t placeholder = {.field_type = GD_CONST_ENTRY, .e = &placeholder_state};

/* The parser asks for a position when it looks for a duplicate, and for none when it looks for a parent. A trial finds
 * no duplicate, and always finds a parent. */
gd_entry_t *gdw_hook_find(const DIRFILE *D, const char *code, size_t length, gd_entry_t *const *list, unsigned count,
                          int dealias, unsigned *position) {
  if (!gdw_trial.running) return _GD_FindField(D, code, length, list, count, dealias, position);
  if (position) {
    *position = 0;
    return NULL;
  }
  free(placeholder.field);
  placeholder.field = strndup(code, length);
  placeholder.flags = placeholder_state.n_meta = 0;
  return &placeholder;
}

/* GetData restores the parent's /NAMESPACE only after an include that has a namespace. The Standard never lets one rise. */
int gdw_hook_include(DIRFILE *D, struct parser_state *parser, const char *file, char **reference, int parent,
                     const char *prefix, const char *suffix, int immediate) {
  if (gdw_trial.running) return -1;
  char *const namespace = gdw_correcting && parser->ns ? strdup(parser->ns) : NULL;
  const int fragment = _GD_Include(D, parser, file, reference, parent, prefix, suffix, immediate);
  if (gdw_correcting) {
    free(parser->ns);
    parser->ns = namespace;
    parser->nsl = namespace ? strlen(namespace) : 0;
  }
  if (fragment < 0) gdw_offer_missing_fragment(D, parser, file, parent);
  return fragment;
}

/* Returns the entry that the line defines, without adding it to the dirfile; or NULL. Any other effect of the line is
 * undone. */
static gd_entry_t *parse_line(DIRFILE *D, int index, int version, const char *namespace, const char *line) {
  struct gd_fragment_t *const fragment = D->fragment + index, saved = *fragment;
  const DIRFILE before = *D;
  struct parser_state parser = {
      .standards = version == GDW_NO_VERSION ? GD_DIRFILE_STANDARDS_VERSION : version,
      .pedantic = version != GDW_NO_VERSION,
      .ns = *namespace ? strdup(namespace) : NULL,
      .nsl = strlen(namespace),
  };
  fragment->ref_name = fragment->enc_data = NULL;
  D->sehandler = NULL;
  placeholder.fragment_index = index;
  gdw_trial = (struct trial){.running = true, .line = strdup(line)};
  free(_GD_ParseFragment(NULL, D, &parser, index, 0));
  gdw_trial.running = false;

  free(parser.ns);
  free(fragment->ref_name);
  free(fragment->enc_data);
  *fragment = saved;
  D->sehandler = before.sehandler;
  D->n_entries = before.n_entries;
  D->reference_field = before.reference_field;
  return gdw_trial.entry;
}

/* The record of the entry that a line would define. There is none for a directive, or for a bad line, which sets
 * D->error. */
EMSCRIPTEN_KEEPALIVE const struct records *gdw_try_line(DIRFILE *D, int fragment, int version, const char *namespace,
                                                        const char *line) {
  _GD_ClearError(D);
  gd_entry_t *E = parse_line(D, fragment, version, namespace, line);
  gdw_begin_records();
  if (E) gdw_put_entry(D, E, false);
  _GD_FreeE(D, E, 1);
  return gdw_records();
}

static gd_entry_t *parent_of(const DIRFILE *D, const gd_entry_t *E) {
  const char *slash = strchr(E->field, '/');
  return slash ? _GD_FindField(D, E->field, slash - E->field, D->entry, D->n_entries, 0, NULL) : NULL;
}

static void invalidate_lists(DIRFILE *D, const gd_entry_t *E) {
  const gd_entry_t *parent = parent_of(D, E);
  struct gd_flist_ *lists = parent ? &parent->e->fl : &D->fl;
  lists->entry_list_validity = lists->value_list_validity = 0;
  D->flags &= ~GD_HAVE_VERSION;
}

static void insert(DIRFILE *D, gd_entry_t *E, unsigned position) {
  gd_entry_t *parent = parent_of(D, E);
  if (parent) {
    struct gd_private_entry_ *state = parent->e;
    if (!(state->p.meta_entry = realloc(state->p.meta_entry, (state->n_meta + 1) * sizeof E))) abort();
    state->p.meta_entry[state->n_meta++] = E;
    E->e->p.parent = parent;
  }
  /* The parser has already enlarged D->entry by one. */
  _GD_InsertSort(D, E, position);
  D->n_entries++;
  if (E->field_type == GD_RAW_ENTRY && !D->reference_field) D->reference_field = E;
  for (unsigned i = 0; i < D->n_entries; i++)
    if (D->entry[i]->field_type == GD_ALIAS_ENTRY && !D->entry[i]->e->entry[0]) D->entry[i]->e->entry[1] = NULL;
  _GD_UpdateAliases(D, 0);
}

/* Copies E over `old`, because other entries point to `old`, and frees E. */
static void replace(DIRFILE *D, gd_entry_t *old, gd_entry_t *E) {
  const gd_entry_t previous = *old;
  *old = *E;
  *E = previous;
  old->flags |= previous.flags & GD_EN_HIDDEN;
  old->e->n_meta = E->e->n_meta;
  old->e->p = E->e->p;
  E->e->n_meta = -1;
  gdw_invalidate_mplex_caches();
  gdw_free_entry(D, E);
  for (unsigned i = 0; i < D->n_entries; i++) {
    gd_entry_t *other = D->entry[i];
    for (int slot = 0; slot <= GD_MAX_POLYORD; slot++)
      if (other->scalar[slot]) other->flags &= ~GD_EN_CALC;
    if (other->field_type == GD_CONST_ENTRY || other->field_type == GD_CARRAY_ENTRY) other->e->u.scalar.n_client = 0;
  }
}

/* Adds the entry of a line that gdw_try_line has accepted, or replaces the entry of the same name. One that is replaced
 * must be of the same type, and neither RAW nor an alias. */
EMSCRIPTEN_KEEPALIVE void gdw_apply_line(DIRFILE *D, int fragment, int version, const char *namespace, const char *line) {
  gd_entry_t *E = parse_line(D, fragment, version, namespace, line);
  if (!E) return;
  unsigned position;
  gd_entry_t *old = _GD_FindField(D, E->field, E->e->len, D->entry, D->n_entries, 0, &position);
  invalidate_lists(D, E);
  if (old) replace(D, old, E);
  else insert(D, E, position);
}

/* Removes an entry. It must have no metafields and no open file, and no other field may use it. */
EMSCRIPTEN_KEEPALIVE void gdw_drop_entry(DIRFILE *D, const char *name) {
  unsigned position;
  gd_entry_t *E = _GD_FindField(D, name, strlen(name), D->entry, D->n_entries, 0, &position), *parent = parent_of(D, E);
  invalidate_lists(D, E);
  if (D->reference_field == E) D->reference_field = NULL;
  if (parent) {
    gd_entry_t **slot = parent->e->p.meta_entry, **const end = slot + parent->e->n_meta--;
    while (*slot != E) slot++;
    memmove(slot, slot + 1, (end - slot - 1) * sizeof E);
  }
  memmove(D->entry + position, D->entry + position + 1, (--D->n_entries - position) * sizeof E);
  bool had_alias = false;
  for (unsigned i = 0; i < D->n_entries; i++) had_alias |= D->entry[i]->e->entry[0] == E;
  gdw_free_entry(D, E);
  if (had_alias) _GD_UpdateAliases(D, 1);
}

EMSCRIPTEN_KEEPALIVE void gdw_set_hidden(DIRFILE *D, const char *name, int hidden) {
  gd_entry_t *E = find_entry(D, name);
  E->flags = hidden ? E->flags | GD_EN_HIDDEN : E->flags & ~GD_EN_HIDDEN;
  invalidate_lists(D, E);
}

/* The field code that a token stands for in a fragment. */
EMSCRIPTEN_KEEPALIVE char *gdw_code_of(DIRFILE *D, int fragment, const char *namespace, int has_namespaces, const char *token) {
  return _GD_BuildCode(D, fragment, namespace, strlen(namespace), token, !has_namespaces, NULL);
}

/* The first few tokens of a line, without their quotes and escapes. */
EMSCRIPTEN_KEEPALIVE const struct records *gdw_leading_tokens(DIRFILE *D, int version, const char *line) {
  const struct parser_state parser = {.file = "", .standards = version, .pedantic = version != GDW_NO_VERSION};
  char *text, *tokens[MAX_IN_COLS];
  const int count = _GD_Tokenise(D, &parser, line, &text, NULL, MAX_IN_COLS, tokens);
  gdw_begin_records();
  for (int i = 0; i < count; i++) gdw_put_text('t', tokens[i]);
  gdw_end_record();
  free(text);
  return gdw_records();
}
