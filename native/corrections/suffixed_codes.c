/* GetData writes an input called a, i, m or r with the suffix ".z", and then misses it in a renaming. */
#include "corrections.h"

static struct stem {
  char *name;
  const gd_entry_t *entry;
  struct stem *next;
} *stems;

static gd_entry_t *find(const DIRFILE *D, const char *name, size_t length) {
  return _GD_FindField(D, name, length, D->entry, D->n_entries, 0, NULL);
}

/* The length of the code without its suffix; 0 if it has none. */
static size_t stem_length(const char *code) {
  const size_t length = code ? strlen(code) : 0;
  return length > 2 && strcmp(code + length - 2, ".z") == 0 ? length - 2 : 0;
}

static void each_suffixed_code(DIRFILE *D, void (*visit)(DIRFILE *, gd_entry_t *, char **, size_t)) {
  for (unsigned i = 0; i < D->n_entries; i++) {
    gd_entry_t *E = D->entry[i];
    /* A LINCOM that has lost terms may keep their freed codes. */
    const int terms = E->field_type == GD_LINCOM_ENTRY ? E->EN(lincom, n_fields) : GD_MAX_LINCOM;
    for (char **code = E->in_fields; code < E->in_fields + terms; code++)
      if (stem_length(*code)) visit(D, E, code, stem_length(*code));
  }
}

static void note(DIRFILE *D, gd_entry_t *user, char **code, size_t length) {
  struct stem *stem = malloc(sizeof *stem);
  if (!stem) abort();
  *stem = (struct stem){strndup(*code, length), find(D, *code, length), stems};
  stems = stem;
}

static void mend(DIRFILE *D, gd_entry_t *user, char **code, size_t length) {
  if (find(D, *code, length)) return;
  const struct stem *stem = stems;
  while (stem && (strncmp(stem->name, *code, length) != 0 || stem->name[length])) stem = stem->next;
  if (!stem || !gdw_entry_exists(D, stem->entry)) return;
  char *mended = malloc(strlen(stem->entry->field) + 3);
  if (!mended) abort();
  strcat(strcpy(mended, stem->entry->field), *code + length);
  free(*code);
  *code = mended;
  D->fragment[user->fragment_index].modified = 1;
}

void gdw_note_suffixed_codes(DIRFILE *D) { each_suffixed_code(D, note); }

void gdw_mend_suffixed_codes(DIRFILE *D) {
  each_suffixed_code(D, mend);
  for (struct stem *next; stems; stems = next) {
    next = stems->next;
    free(stems->name);
    free(stems);
  }
}
