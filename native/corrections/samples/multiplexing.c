/* Carries an MPLEX field's values forward. The match that decides a read's first samples may lie long before the read,
 * so each field has a cache of what earlier reads found. */
#include "multiplexing.h"

#define RANGES 4
#define NO_MATCH INT64_MIN

/* Samples [from, to) have been read with no gap, so a read that starts among them need not search before `from`.
 * `before` is the value just before `from`, and `last` the value from `last_match` on. */
struct range {
  gd_type_t type;
  unsigned generation;
  int64_t from, to, last_match;
  char before[16], last[16];
};

struct cache {
  struct range ranges[RANGES];
  /* Counts the ranges made, so that the oldest is replaced. */
  unsigned next;
};

/* A range is valid only while its generation is this one. */
static unsigned generation = 1;

EMSCRIPTEN_KEEPALIVE void gdw_invalidate_mplex_caches(void) { generation++; }

/* The pointer to the cache is stored in the entry's buffer for its last sample. GetData uses that buffer only when it
 * computes an MPLEX itself, which it does not do under the corrections. */
static struct cache **cache_of(const gd_entry_t *E) { return (struct cache **)E->e->u.mplex.d; }

void gdw_free_entry(DIRFILE *D, gd_entry_t *E) {
  if (E->field_type == GD_MPLEX_ENTRY) free(*cache_of(E));
  _GD_FreeE(D, E, 1);
}

void gdw_fill_gap(char *value, gd_type_t type) {
  const double none[2] = {NAN, NAN};
  const float single[2] = {NAN, NAN};
  if (!(type & (GD_IEEE754 | GD_COMPLEX))) memset(value, 0, GD_SIZE(type));
  else memcpy(value, type == GD_FLOAT32 || type == GD_COMPLEX64 ? (const void *)single : none, GD_SIZE(type));
}

/* The range that contains `first` or ends at it, and starts earliest; or NULL. */
static struct range *find_range(const gd_entry_t *E, int64_t first, gd_type_t type) {
  struct cache **cache = cache_of(E);
  if (!*cache && !(*cache = calloc(1, sizeof **cache))) abort();
  struct range *found = NULL;
  for (struct range *known = (*cache)->ranges; known < (*cache)->ranges + RANGES; known++)
    if (known->generation == generation && known->type == type && known->from <= first && first <= known->to)
      if (!found || known->from < found->from) found = known;
  return found;
}

int64_t gdw_recall_mplex(const gd_entry_t *E, int64_t first, int64_t earliest, gd_type_t type, char *value) {
  const struct range *range = find_range(E, first, type);
  if (!range) {
    gdw_fill_gap(value, type);
    return earliest;
  }
  memcpy(value, first > range->last_match ? range->last : range->before, GD_SIZE(type));
  return first > range->last_match ? first : range->from;
}

void gdw_fill_mplex(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, gd_type_t type, char *values,
                    const int *counter, const char *before) {
  const int size = GD_SIZE(type), wanted = E->EN(mplex, count_val);
  struct range *range = find_range(E, first, type);
  if (!range) {
    range = (*cache_of(E))->ranges + (*cache_of(E))->next++ % RANGES;
    *range = (struct range){type, generation, first, first, NO_MATCH};
    memcpy(range->before, before, size);
  }
  const char *previous = before;
  int64_t last_match = NO_MATCH;
  for (size_t i = 0; i < count; i++) {
    if (counter[i] == wanted) {
      previous = values + i * size;
      last_match = first + i;
    } else if (size == sizeof(double)) memcpy(values + i * sizeof(double), previous, sizeof(double));
    else memcpy(values + i * size, previous, size);
  }
  if (D->error) range->generation = 0;
  if (first + (int64_t)count <= range->to) return;
  range->to = first + count;
  range->last_match = MAX(range->last_match, last_match);
  memcpy(range->last, previous, size);
}
