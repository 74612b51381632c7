/* MPLEX fields. A sample holds the input's value at the last match, which may lie before the read. */
#include "multiplexing.h"

#define STRETCHES 4
#define NO_MATCH INT64_MIN

/* Samples that have been read without a break, so that a read that starts among them need look no further back. */
struct stretch {
  gd_type_t type;
  unsigned epoch;
  int64_t from, to, last_match;
  char before[16], last[16];
};

struct memory {
  struct stretch stretches[STRETCHES];
  unsigned next;
};

static unsigned epoch = 1;

void gdw_forget_multiplexing(void) { epoch++; }

/* It hangs where GetData would keep its one last sample. */
static struct memory **memory_of(const gd_entry_t *E) { return (struct memory **)E->e->u.mplex.d; }

void gdw_free_entry(DIRFILE *D, gd_entry_t *E) {
  if (E->field_type == GD_MPLEX_ENTRY) free(*memory_of(E));
  _GD_FreeE(D, E, 1);
}

void gdw_fill_gap(char *value, gd_type_t type) {
  const double none[2] = {NAN, NAN};
  const float single[2] = {NAN, NAN};
  if (!(type & (GD_IEEE754 | GD_COMPLEX))) memset(value, 0, GD_SIZE(type));
  else memcpy(value, type == GD_FLOAT32 || type == GD_COMPLEX64 ? (const void *)single : none, GD_SIZE(type));
}

/* The range that contains `first` or ends at it, and starts earliest; or NULL. */
static struct stretch *find_range(const gd_entry_t *E, int64_t first, gd_type_t type) {
  struct memory **memory = memory_of(E);
  if (!*memory && !(*memory = calloc(1, sizeof **memory))) abort();
  struct stretch *found = NULL;
  for (struct stretch *known = (*memory)->stretches; known < (*memory)->stretches + STRETCHES; known++)
    if (known->epoch == epoch && known->type == type && known->from <= first && first <= known->to)
      if (!found || known->from < found->from) found = known;
  return found;
}

int64_t gdw_recall_mplex(const gd_entry_t *E, int64_t first, int64_t earliest, gd_type_t type, char *value) {
  const struct stretch *stretch = find_range(E, first, type);
  if (!stretch) {
    gdw_fill_gap(value, type);
    return earliest;
  }
  memcpy(value, first > stretch->last_match ? stretch->last : stretch->before, GD_SIZE(type));
  return first > stretch->last_match ? first : stretch->from;
}

void gdw_fill_mplex(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, gd_type_t type, char *values,
                    const int *counter, const char *before) {
  const int size = GD_SIZE(type), wanted = E->EN(mplex, count_val);
  struct stretch *stretch = find_range(E, first, type);
  if (!stretch) {
    stretch = (*memory_of(E))->stretches + (*memory_of(E))->next++ % STRETCHES;
    *stretch = (struct stretch){type, epoch, first, first, NO_MATCH};
    memcpy(stretch->before, before, size);
  }
  const char *held = before;
  int64_t last_match = NO_MATCH;
  for (size_t i = 0; i < count; i++) {
    if (counter[i] == wanted) {
      held = values + i * size;
      last_match = first + i;
    } else if (size == sizeof(double)) memcpy(values + i * sizeof(double), held, sizeof(double));
    else memcpy(values + i * size, held, size);
  }
  if (D->error) stretch->epoch = 0;
  if (first + (int64_t)count <= stretch->to) return;
  stretch->to = first + count;
  stretch->last_match = MAX(stretch->last_match, last_match);
  memcpy(stretch->last, held, size);
}
