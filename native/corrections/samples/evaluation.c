/* Makes a sample's value independent of where a read starts and of the type that it asks for (docs/manual/samples.md).
 *
 * Left alone, GetData pairs inputs of different rates by counting from the start of the read, and computes in the
 * caller's type. So GetData still does each field's arithmetic, but gets the inputs from gdw_hook_input, already paired
 * sample by sample and each computed in a type that keeps its values. */
#include "evaluation.h"
#include "../encodings/encodings.h"
#include "multiplexing.h"

/* The most samples of an input with another rate that are in memory at once. */
#define CHUNK_SAMPLES 65536
/* How many samples of an MPLEX's counter are read at a time in the search for an earlier match. */
#define SEARCH_STEP 4096

/* The field whose inputs GetData is asking for, or NULL. */
static struct consumer {
  unsigned rate;
  /* The fewest samples that any of its inputs has given. */
  size_t available;
} *consumer;

int64_t gdw_rescale(int64_t sample, unsigned to_rate, unsigned from_rate, bool round_up) {
  const int64_t frame = sample / from_rate - (sample % from_rate < 0);
  const uint64_t within = (uint64_t)(sample - frame * from_rate) * to_rate;
  return frame * to_rate + within / from_rate + (round_up && within % from_rate);
}

/* Whether the field passes its input's values on unchanged. */
static bool only_selects(const gd_entry_t *E) {
  return E->field_type == GD_PHASE_ENTRY || E->field_type == GD_WINDOW_ENTRY || E->field_type == GD_MPLEX_ENTRY;
}

/* Whether GetData computes the field exactly, and converts to the caller's type only at the end. */
static bool converts_once(const gd_entry_t *E) {
  return E->field_type == GD_RAW_ENTRY || E->field_type == GD_BIT_ENTRY || E->field_type == GD_SBIT_ENTRY ||
         E->field_type == GD_INDIR_ENTRY;
}

gd_type_t gdw_value_type(DIRFILE *D, gd_entry_t *E, int suffix) {
  gd_type_t type = _GD_NativeType(D, E, GD_REPR_NONE);
  if (D->error) return GD_UNKNOWN;
  if (only_selects(E)) type = gdw_value_type(D, E->e->entry[0], E->e->repr[0]);
  if (suffix == GD_REPR_NONE || type & GD_IEEE754) return type;
  if (type & GD_COMPLEX) return type == GD_COMPLEX64 ? GD_FLOAT32 : GD_FLOAT64;
  if (suffix == GD_REPR_ARG) return GD_FLOAT64;
  return suffix == GD_REPR_MOD && type & GD_SIGNED ? GD_UINT64 : type;
}

static size_t compute_in_getdata(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out) {
  struct consumer *const outer = consumer, self = {E->field_type == GD_RAW_ENTRY ? 0 : _GD_GetSPF(D, E), count};
  consumer = &self;
  const size_t got = _GD_DoField(D, E, suffix, first, count, type, out);
  consumer = outer;
  return MIN(got, self.available);
}

static size_t compute_suffix(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out) {
  const gd_type_t plain = gdw_value_type(D, E, GD_REPR_NONE);
  if (plain & GD_COMPLEX || suffix == GD_REPR_ARG || (suffix == GD_REPR_MOD && plain & GD_IEEE754)) {
    /* GetData's code for taking a part of a number is static. To reach it, wrap the field in a PHASE with no shift,
     * whose input then comes from this file. */
    struct gd_private_entry_ state = {.entry = {E}};
    gd_entry_t view = {.field = E->field, .field_type = GD_PHASE_ENTRY, .in_fields = {E->field}, .flags = GD_EN_CALC, .e = &state};
    return compute_in_getdata(D, &view, suffix, first, count, type, out);
  }
  if (suffix == GD_REPR_MOD && plain & GD_SIGNED) {
    const size_t got = gdw_evaluate(D, E, GD_REPR_NONE, first, count, GD_INT64, out);
    for (uint64_t *value = out; value < (uint64_t *)out + got; value++) *value = *value >> 63 ? -*value : *value;
    return got;
  }
  const size_t got = gdw_evaluate(D, E, GD_REPR_NONE, first, count, type, out);
  if (suffix == GD_REPR_IMAG) memset(out, 0, got * GD_SIZE(type));
  return got;
}

/* Copies element floor(n * own_rate / rate) of the input to sample n. A running remainder saves a division for each. */
#define GATHER(type) \
  for (; sample < end; sample++) { \
    ((type *)out)[sample - first] = ((const type *)chunk)[from]; \
    carried += remainder; \
    from += step + (carried >= rate); \
    if (carried >= rate) carried -= rate; \
  }

/* Computes E at the rate of another field, which has `rate` samples a frame. As in gd_eof, a sample exists only if E
 * has data for the whole of the time that the sample covers. */
static size_t evaluate_paired(DIRFILE *D, gd_entry_t *E, int suffix, unsigned rate, int64_t first, size_t count,
                              gd_type_t type, void *out) {
  const unsigned own_rate = _GD_GetSPF(D, E);
  if (!D->error && (own_rate == 0 || rate == 0)) _GD_SetError(D, GD_E_BAD_ENTRY, GD_E_ENTRY_SPF, NULL, 0, NULL);
  if (D->error) return 0;
  if (own_rate == rate) return gdw_evaluate(D, E, suffix, first, count, type, out);

  const int64_t last = gdw_rescale(first + count, own_rate, rate, true);
  int64_t sample = first, start = gdw_rescale(first, own_rate, rate, false);
  void *chunk = _GD_Alloc(D, type, MIN(last - start, CHUNK_SAMPLES));
  for (bool more = chunk; more && start < last;) {
    const size_t wanted = MIN(last - start, CHUNK_SAMPLES);
    const size_t got = gdw_evaluate(D, E, suffix, start, wanted, type, chunk);
    const int64_t end = MIN(gdw_rescale(start + got, rate, own_rate, true), first + (int64_t)count);
    const uint64_t step = own_rate / rate, remainder = own_rate % rate;
    uint64_t from = gdw_rescale(sample, own_rate, rate, false) - start;
    uint64_t carried = (uint64_t)((sample % rate + rate) % rate) * own_rate % rate;
    if (got > 0) switch (GD_SIZE(type)) {
      case 1: GATHER(uint8_t); break;
      case 2: GATHER(uint16_t); break;
      case 4: GATHER(uint32_t); break;
      case 8: GATHER(uint64_t); break;
      default: GATHER(__uint128_t);
    }
    start += got;
    more = got == wanted;
  }
  free(chunk);
  const int64_t covered = gdw_rescale(start, rate, own_rate, false) - first;
  return D->error || covered < 0 ? 0 : MIN(covered, sample - first);
}

static size_t read_counter(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, int *counter) {
  return evaluate_paired(D, E->e->entry[1], E->e->repr[1], _GD_GetSPF(D, E), first, count, GD_INT_TYPE, counter);
}

/* The first sample that the option `lookback` lets a read from `first` look at. */
static int64_t lookback_start(DIRFILE *D, gd_entry_t *E, int64_t first) {
  if (D->lookback == GD_LOOKBACK_ALL) return 0;
  const int64_t guess = 2 * (int64_t)E->EN(mplex, count_val) + 1;
  const int64_t period = E->EN(mplex, period) ? E->EN(mplex, period) : MAX(guess, GD_MPLEX_CYCLE);
  const unsigned rate = _GD_GetSPF(D, E), counter_rate = _GD_GetSPF(D, E->e->entry[1]);
  const int64_t start = gdw_rescale(first, counter_rate, rate, false) - D->lookback * period;
  return start > 0 ? gdw_rescale(start, rate, counter_rate, false) : 0;
}

/* Searches backwards from `to` to `from` for a match of an MPLEX's counter, and sets `value` to the input there. Leaves
 * it alone if there is none. */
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

/* GetData does not compute an MPLEX here, because its values would depend on where the read starts.
 * working_type has already looked up its inputs. */
static size_t demultiplex(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, gd_type_t type, char *out) {
  size_t got = gdw_evaluate(D, E->e->entry[0], E->e->repr[0], first, count, type, out), early = 0;
  int *counter = got ? _GD_Alloc(D, GD_INT_TYPE, got) : NULL;
  got = counter ? read_counter(D, E, first, got, counter) : 0;
  /* A PHASE can ask for samples before sample 0. No value is carried forward among those. */
  for (; early < got && first + (int64_t)early < 0; early++)
    if (counter[early] != E->EN(mplex, count_val)) gdw_fill_gap(out + early * GD_SIZE(type), type);
  if (early < got) {
    char before[16];
    const int64_t start = first + early;
    const int64_t search_from = gdw_recall_mplex(E, start, lookback_start(D, E, start), type, before);
    if (counter[early] != E->EN(mplex, count_val)) look_back(D, E, search_from, start, type, before);
    gdw_fill_mplex(D, E, start, got - early, type, out + early * GD_SIZE(type), counter + early, before);
  }
  free(counter);
  return got;
}

/* Evaluates in the type `through`, and converts the result to `type`. */
static size_t evaluate_as(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t through,
                          gd_type_t type, void *out, evaluator *evaluate) {
  if (through == type) return evaluate(D, E, suffix, first, count, type, out);
  void *own = _GD_Alloc(D, through, count);
  const size_t got = own ? evaluate(D, E, suffix, first, count, through, own) : 0;
  if (!D->error) gdw_hook_convert(D, own, through, out, type, got);
  free(own);
  return got;
}

/* Copies the samples of a log, or of a decoded copy, over `length` bytes that start at the file's sample `first`. Returns 0
 * or a negated errno. */
int host_read_log(const char *field, double first, void *samples, uint32_t length, int is_copy);

/* Returns `count`, or 0 with the error set. */
static size_t read_from_host(DIRFILE *D, gd_entry_t *E, int64_t first, size_t count, void *out, bool is_copy) {
  const int failure = host_read_log(E->field, first, out, count * GD_SIZE(E->EN(raw, data_type)), is_copy);
  if (failure == 0) return count;
  errno = -failure;
  _GD_SetError(D, GD_E_IO, GD_E_IO_READ, E->field, 0, NULL);
  return 0;
}

static int64_t position_in_file(DIRFILE *D, gd_entry_t *E, int64_t sample) {
  return sample - (int64_t)_GD_GetSPF(D, E) * D->fragment[E->fragment_index].frame_offset;
}

/* Reads a RAW field's data file in its own type, or else the decoded copy of it. */
static size_t read_stored(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out) {
  const int64_t from = position_in_file(D, E, first), copied = gdw_count_in_copy(E->e->u.raw.file, from, count);
  return copied < 0 ? compute_in_getdata(D, E, suffix, first, count, type, out) : read_from_host(D, E, from, copied, out, true);
}

/* Reads a RAW field in its own type: first from its data file, and then from the log of samples that another writer has
 * synced but not yet put there. A gap between the two reads as zeros, as it will once they are in the file. */
static size_t read_with_log(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out) {
  off64_t stored, length;
  gdw_has_log(E->e->u.raw.file, &stored, &length);
  const int64_t from = position_in_file(D, E, first);
  const size_t in_file = MIN((int64_t)count, MAX(stored - from, 0)), all = MIN((int64_t)count, MAX(length - from, 0));
  const size_t got = in_file ? read_stored(D, E, suffix, first, in_file, type, out) : 0;
  if (D->error || got < in_file) return got;
  memset((char *)out + got * GD_SIZE(type), 0, (all - got) * GD_SIZE(type));
  return read_from_host(D, E, from, all, out, false);
}

static size_t compute(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out) {
  if (suffix != GD_REPR_NONE) return compute_suffix(D, E, suffix, first, count, type, out);
  if (E->field_type == GD_MPLEX_ENTRY) return demultiplex(D, E, first, count, type, out);
  off64_t stored, length;
  if (E->field_type == GD_RAW_ENTRY && gdw_has_log(E->e->u.raw.file, &stored, &length))
    return evaluate_as(D, E, suffix, first, count, E->EN(raw, data_type), type, out, read_with_log);
  if (E->field_type == GD_RAW_ENTRY && gdw_count_in_copy(E->e->u.raw.file, position_in_file(D, E, first), count) >= 0)
    return evaluate_as(D, E, suffix, first, count, E->EN(raw, data_type), type, out, read_stored);
  return compute_in_getdata(D, E, GD_REPR_NONE, first, count, type, out);
}

/* The type in which to compute a field for a reader that wants `type`, so that no value is lost on the way. A field
 * that only selects samples uses the reader's type, so that its gaps are NaN in floating-point arithmetic, as in
 * GetData. */
static gd_type_t working_type(DIRFILE *D, gd_entry_t *E, int suffix, gd_type_t type) {
  if (suffix == GD_REPR_NONE && (converts_once(E) || E->field_type == GD_INDEX_ENTRY)) return type;
  const gd_type_t own = gdw_value_type(D, E, suffix);
  if (suffix == GD_REPR_NONE && only_selects(E) && (type & GD_COMPLEX || !(own & GD_COMPLEX))) return type;
  if (suffix == GD_REPR_NONE) return own;
  if (own & GD_IEEE754) return GD_FLOAT64;
  return own == gdw_value_type(D, E, GD_REPR_NONE) ? type : own;
}

size_t gdw_evaluate(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out) {
  /* Dirfile has already checked how deeply the fields nest. GetData's own count would include the extra PHASE that
   * compute_suffix adds, and could refuse a valid field, so it starts again at each level. */
  const int level = D->recurse_level;
  D->recurse_level = 0;
  const gd_type_t through = working_type(D, E, suffix, type);
  const size_t got = D->error || count == 0 ? 0 : evaluate_as(D, E, suffix, first, count, through, type, out, compute);
  D->recurse_level = level;
  return D->error ? 0 : got;
}

size_t gdw_read_field(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out) {
  const gd_type_t own = suffix == GD_REPR_NONE && converts_once(E) ? type : gdw_value_type(D, E, suffix);
  return D->error || count == 0 ? 0 : evaluate_as(D, E, suffix, first, count, own, type, out, gdw_evaluate);
}

/* Stands for _GD_DoField wherever getdata.c calls it, which is mostly to read an input of a derived field. */
size_t gdw_hook_input(DIRFILE *D, gd_entry_t *E, int suffix, int64_t first, size_t count, gd_type_t type, void *out) {
  if (!gdw_correcting || E->field_type & GD_SCALAR_ENTRY_BIT) return _GD_DoField(D, E, suffix, first, count, type, out);
  struct consumer *const caller = consumer;
  if (!caller) return gdw_evaluate(D, E, suffix, first, count, type, out);
  const size_t got = evaluate_paired(D, E, suffix, caller->rate, first, count, type, out);
  if (got < caller->available) caller->available = got;
  return got;
}

/* Stands for _GD_GetSPF. The inputs are already paired, so GetData is told that they all have the same rate. */
unsigned gdw_hook_rate(DIRFILE *D, gd_entry_t *E) { return consumer ? 1 : _GD_GetSPF(D, E); }
