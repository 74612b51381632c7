/* Finds where a field starts and ends, pairing its inputs as evaluation.c does. gd_bof and gd_eof can disagree with the
 * samples, because they clamp the position at 0 after each PHASE and not only at the end. */
#include "../encodings/damage.h"
#include "evaluation.h"

#define ENDLESS INT64_MAX

static int64_t end_of_raw(DIRFILE *D, gd_entry_t *E, int64_t start, int64_t limit) {
  int is_index = 0;
  gdw_size_limit = limit == ENDLESS ? ENDLESS : MAX(limit - start, 0);
  const int64_t end = _GD_GetEOF(D, E, NULL, &is_index);
  gdw_size_limit = ENDLESS;
  return end;
}

/* An end that lies at or beyond `limit` may be given as any other that does. */
static int64_t edge_of(DIRFILE *D, gd_entry_t *E, bool is_end, int trimmed, int64_t limit) {
  const unsigned rate = _GD_GetSPF(D, E);
  if (!D->error && !(E->flags & GD_EN_CALC)) _GD_CalculateEntry(D, E, 1);
  if (D->error) return 0;
  if (E->field_type == GD_INDEX_ENTRY) return is_end ? ENDLESS : 0;
  const int64_t start = rate * D->fragment[E->fragment_index].frame_offset;
  if (E->field_type == GD_RAW_ENTRY) return is_end ? end_of_raw(D, E, start, limit) - trimmed : start;
  if (E->field_type == GD_PHASE_ENTRY && limit != ENDLESS && __builtin_add_overflow(limit, E->EN(phase, shift), &limit)) limit = ENDLESS;

  int64_t edge = is_end ? ENDLESS : INT64_MIN;
  /* The second input of an INDIR or SINDIR is an array, which has no samples. */
  const int max_inputs = E->field_type == GD_INDIR_ENTRY || E->field_type == GD_SINDIR_ENTRY ? 1 : GD_MAX_LINCOM;
  for (int i = 0; i < max_inputs && E->in_fields[i] && !D->error && !_GD_FindInputs(D, E, 1); i++) {
    const unsigned own_rate = _GD_GetSPF(D, E->e->entry[i]);
    const bool is_limited = rate > 0 && own_rate > 0 && limit < ENDLESS / own_rate;
    const int64_t own = edge_of(D, E->e->entry[i], is_end, trimmed, is_limited ? gdw_rescale(limit, own_rate, rate, true) : ENDLESS);
    if (own == ENDLESS || own_rate == 0 || D->error) continue;
    const int64_t paired = gdw_rescale(own, rate, own_rate, !is_end);
    edge = is_end ? MIN(edge, paired) : MAX(edge, paired);
  }
  return E->field_type == GD_PHASE_ENTRY && edge != ENDLESS ? edge - E->EN(phase, shift) : edge;
}

/* Returns the first sample that has data, or with `is_end` the one after the last; or an error code. Each RAW input is
 * treated as if it were `trimmed` samples shorter. Files are not looked at beyond sample `limit`, which may be infinite. */
EMSCRIPTEN_KEEPALIVE double gdw_field_bound(DIRFILE *D, const char *field, int is_end, int trimmed, double limit) {
  GD_RETURN_ERR_IF_INVALID(D);
  gdw_reset_recursion(D);
  int suffix;
  gd_entry_t *E = _GD_FindFieldAndRepr(D, field, &suffix, NULL, 1);
  const int64_t edge = E ? edge_of(D, E, is_end, trimmed, limit < 0x1p53 ? (int64_t)limit : ENDLESS) : 0;
  return D->error ? D->error : MIN(MAX(edge, 0), limit);
}
