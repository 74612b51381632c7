/* Writes fragments so that they read back the same. */
#include "corrections.h"

static char *joined(const char *first, const char *second, const char *third) {
  char *text = malloc(strlen(first) + strlen(second) + strlen(third) + 1);
  if (!text) abort();
  return strcat(strcat(strcpy(text, first), second), third);
}

static const char *or_empty(const char *text) { return text ? text : ""; }

/* Makes `child` print as `/INCLUDE file prefix suffix`, where the prefix may hold a namespace. */
static void print_as(struct gd_fragment_t *child, const struct gd_fragment_t *parent,
                     const char *prefix, const char *suffix) {
  child->px = joined(or_empty(parent->px), prefix, "");
  child->sx = joined(suffix, or_empty(parent->sx), "");
  child->pxl = *prefix ? strlen(child->px) : 0;
  child->sxl = *suffix ? strlen(child->sx) : 0;
  child->nsl = parent->nsl;
}

/* GetData puts a space between namespace and prefix, which turns the prefix into a suffix. */
static void print_unchanged(struct gd_fragment_t *child, const struct gd_fragment_t *parent) {
  const bool has_namespace = child->nsl > parent->nsl;
  char *prefix = joined(has_namespace ? child->ns + parent->nsl + (parent->nsl > 0) : "",
                        has_namespace ? "." : "", child->px ? child->px + parent->pxl : "");
  char *suffix = strndup(or_empty(child->sx), child->sxl - parent->sxl);
  print_as(child, parent, prefix, suffix);
  free(prefix);
  free(suffix);
}

/* Writes `index`. Its child `edited`, if any, gets the given affixes, or no line if they are NULL. */
static void write_fragment(DIRFILE *D, int index, int edited, const char *prefix, const char *suffix) {
  struct gd_fragment_t *const parent = D->fragment + index;
  struct gd_fragment_t *saved = _GD_Malloc(D, D->n_fragment * sizeof *saved);
  if (!saved) return;
  memcpy(saved, D->fragment, D->n_fragment * sizeof *saved);

  for (int i = 0; i < D->n_fragment; i++) {
    if (saved[i].parent != index) continue;
    if (i != edited) print_unchanged(D->fragment + i, parent);
    else print_as(D->fragment + i, parent, or_empty(prefix), or_empty(suffix));
    if (i == edited && !prefix) D->fragment[i].parent = -1;
  }
  _GD_FlushMeta(D, index, 1);
  for (int i = 0; i < D->n_fragment; i++) {
    if (saved[i].parent != index) continue;
    free(D->fragment[i].px);
    free(D->fragment[i].sx);
    D->fragment[i] = saved[i];
  }
  free(saved);
}

/* gd_metaflush, with children before parents: a crash leaves no parent naming what a child lacks. */
EMSCRIPTEN_KEEPALIVE int gdw_write_metadata(DIRFILE *D) {
  GD_RETURN_ERR_IF_INVALID(D);
  for (int i = D->n_fragment - 1; i >= 0 && !D->error; i--)
    if (D->fragment[i].modified) write_fragment(D, i, -1, NULL, NULL);
  return D->error;
}

/* Changes or, with a NULL prefix, drops the line that includes `index`, on disk only: GetData's
 * own ways leave its tables inconsistent. The caller must open the dirfile anew. */
EMSCRIPTEN_KEEPALIVE int gdw_edit_include(DIRFILE *D, int index, const char *prefix, const char *suffix) {
  GD_RETURN_ERR_IF_INVALID(D);
  for (int i = 0; i < index && !D->error; i++) {
    const char *name = D->fragment[i].ref_name;
    const gd_entry_t *E = find_field(D, name);
    if (!E || !gdw_is_within(D, E->fragment_index, index)) continue;
    free(D->fragment[i].ref_name);
    D->fragment[i].ref_name = NULL;
    write_fragment(D, i, -1, NULL, NULL);
  }
  if (!D->error) write_fragment(D, D->fragment[index].parent, index, prefix, suffix);
  return D->error;
}

EMSCRIPTEN_KEEPALIVE void gdw_mark_modified(DIRFILE *D, int index) { D->fragment[index].modified = 1; }

/* gd_dirfile_standards neither reports nor sets a version that the metadata does not conform to. */
EMSCRIPTEN_KEEPALIVE int gdw_standards(DIRFILE *D) { return D->standards; }
EMSCRIPTEN_KEEPALIVE int gdw_set_standards(DIRFILE *D, int version) { return D->standards = version; }
