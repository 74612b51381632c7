/* MPLEX fields. A sample holds the input's value at the last match, which may lie before the read. */
#include "corrections.h"

#define SEARCH_STEP 4096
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

void gdw_free_multiplexing(const gd_entry_t *E) {
  if (E->field_type == GD_MPLEX_ENTRY) free(*memory_of(E));
}

static void fill_gap(char *value, gd_type_t type) {
  const double none[2] = {NAN, NAN};
  const float single[2] = {NAN, NAN};
  if (!(type & (GD_IEEE754 | GD_COMPLEX))) memset(value, 0, GD_SIZE(type));
  else memcpy(value, type == GD_FLOAT32 || type == GD_COMPLEX64 ? (const void *)single : none, GD_SIZE(type));
}

static size_t read_counter(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, int *counter) {
  return gdw_evaluate_paired(D, E->e->entry[1], E->e->repr[1], _GD_GetSPF(D, E), first, count, GD_INT_TYPE, counter);
}

/* The first sample that the option `lookback` lets a read from `first` look at. */
static int64_t horizon(DIRFILE *D, gd_entry_t *E, int64_t first) {
  if (D->lookback == GD_LOOKBACK_ALL) return 0;
  const int64_t guess = 2 * (int64_t)E->EN(mplex, count_val) + 1;
  const int64_t period = E->EN(mplex, period) ? E->EN(mplex, period) : MAX(guess, GD_MPLEX_CYCLE);
  const unsigned rate = _GD_GetSPF(D, E), counter_rate = _GD_GetSPF(D, E->e->entry[1]);
  const int64_t start = gdw_rescale(first, counter_rate, rate, false) - D->lookback * period;
  return start > 0 ? gdw_rescale(start, rate, counter_rate, false) : 0;
}

/* Leaves `value` alone if nothing matches from `from` up to `to`. */
static void look_back(DIRFILE *D, gd_entry_t *E, int64_t from, int64_t to, gd_type_t type, char *value) {
  int *counter = to > from ? _GD_Alloc(D, GD_INT_TYPE, SEARCH_STEP) : NULL;
  while (counter && to > from && !D->error) {
    const int64_t start = MAX(from, to - SEARCH_STEP);
    int at = read_counter(D, E, start, to - start, counter);
    while (at > 0 && counter[at - 1] != E->EN(mplex, count_val)) at--;
    if (at > 0) gdw_evaluate(D, E->e->entry[0], E->e->repr[0], start + at - 1, 1, type, value);
    to = at > 0 ? from : start;
  }
  free(counter);
}

/* Finds the stretch that a read from `first` goes on with, or starts one; and the value held just before `first`. */
static struct stretch *resume(DIRFILE *D, gd_entry_t *E, int64_t first, gd_type_t type, bool needs_value, char *held) {
  struct memory **memory = memory_of(E);
  if (!*memory && !(*memory = calloc(1, sizeof **memory))) abort();
  struct stretch *found = NULL;
  for (struct stretch *known = (*memory)->stretches; known < (*memory)->stretches + STRETCHES; known++)
    if (known->epoch == epoch && known->type == type && known->from <= first && first <= known->to)
      if (!found || known->from < found->from) found = known;

  if (found) {
    memcpy(held, first > found->last_match ? found->last : found->before, sizeof found->last);
    if (first <= found->last_match && needs_value) look_back(D, E, found->from, first, type, held);
    return found;
  }
  fill_gap(held, type);
  if (needs_value) look_back(D, E, horizon(D, E, first), first, type, held);
  found = (*memory)->stretches + (*memory)->next++ % STRETCHES;
  *found = (struct stretch){type, epoch, first, first, NO_MATCH};
  memcpy(found->before, held, sizeof found->before);
  memcpy(found->last, held, sizeof found->last);
  return found;
}

static void hold(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, gd_type_t type, char *values, const int *counter) {
  const int size = GD_SIZE(type), wanted = E->EN(mplex, count_val);
  char before[16];
  struct stretch *stretch = resume(D, E, first, type, counter[0] != wanted, before);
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

size_t gdw_demultiplex(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, gd_type_t type, void *out) {
  _GD_NativeType(D, E, GD_REPR_NONE);
  if (D->error) return 0;
  size_t got = gdw_evaluate(D, E->e->entry[0], E->e->repr[0], first, count, type, out), early = 0;
  int *counter = got ? _GD_Alloc(D, GD_INT_TYPE, got) : NULL;
  got = counter ? read_counter(D, E, first, got, counter) : 0;
  /* A PHASE can ask for samples before the first, from which nothing is held over. */
  for (; early < got && first + (int64_t)early < 0; early++)
    if (counter[early] != E->EN(mplex, count_val)) fill_gap((char *)out + early * GD_SIZE(type), type);
  if (early < got) hold(D, E, first + early, got - early, type, (char *)out + early * GD_SIZE(type), counter + early);
  free(counter);
  return got;
}
