/* Corrections to the reading and writing of derived fields. */
#include "../corrections.h"

/* A PHASE that lands on sample -1 is taken for GD_HERE, which Dirfile never passes. */
off64_t gdw_hook_position(DIRFILE *D, gd_entry_t *E, off64_t index_position) {
  return gdw_correcting ? -1 : _GD_GetIOPos(D, E, index_position);
}

/* For a sample before the start of a file GetData notes the position without moving there, and
 * later seeks from that note. Derived fields are sought only to restore the I/O pointer. */
int gdw_hook_seek(DIRFILE *D, gd_entry_t *E, off64_t sample, unsigned mode) {
  if (!gdw_correcting) return _GD_Seek(D, E, sample, mode);
  if (E->field_type != GD_RAW_ENTRY || mode != GD_FILE_READ) return 0;
  const off64_t first = E->EN(raw, spf) * D->fragment[E->fragment_index].frame_offset;
  return _GD_Seek(D, E, sample < first ? first : sample, mode);
}

/* For a complex result the later inputs are complex too, but GetData indexes them as reals. */
void gdw_hook_lincom(DIRFILE *D, int terms, void *first, gd_type_t type, const double *second,
                     const double *third, const double *scales, const double *offsets,
                     const unsigned *rates, size_t count) {
  if (!gdw_correcting || terms == 1 || !(type & GD_COMPLEX))
    return _GD_LincomData(D, terms, first, type, second, third, scales, offsets, rates, count);
  double complex complex_scales[GD_MAX_LINCOM], complex_offsets[GD_MAX_LINCOM];
  for (int i = 0; i < terms; i++) {
    complex_scales[i] = scales[i];
    complex_offsets[i] = offsets[i];
  }
  _GD_CLincomData(D, terms, first, type, (const double complex *)second,
                  (const double complex *)third, complex_scales, complex_offsets, rates, count);
}

/* With two rows at one x, GetData's answer there depends on the sample before, and may divide by zero. */
static void interpolate_each(DIRFILE *D, char *results, gd_type_t type, int is_complex, const double *inputs,
                             size_t count, const struct gd_lut_ *table, size_t rows) {
  for (size_t i = 0; i < count; i++) {
    size_t low = 0, high = rows - 1;
    while (high - low > 1) {
      const size_t middle = (low + high) / 2;
      *(table[middle].x <= inputs[i] ? &low : &high) = middle;
    }
    struct gd_lut_ ends[2] = {table[low], table[high]};
    /* A step at either end of the table goes on level. */
    if (ends[0].x == ends[1].x) {
      ends[0] = ends[1] = ends[inputs[i] >= ends[1].x];
      ends[1].x = nextafter(ends[1].x, INFINITY);
    }
    _GD_LinterpData(D, results + i * GD_SIZE(type), type, is_complex, inputs + i, 1, ends, 2);
  }
}

/* GetData sorts a jumbled table but not a descending one, and then searches it as if ascending. */
void gdw_hook_linterp(DIRFILE *D, void *results, gd_type_t type, int is_complex,
                      const double *inputs, size_t count, const struct gd_lut_ *table, size_t rows) {
  struct gd_lut_ *reversed = NULL;
  if (gdw_correcting && table[0].x > table[rows - 1].x) {
    if (!(reversed = _GD_Malloc(D, rows * sizeof *table))) return;
    for (size_t row = 0; row < rows; row++) reversed[row] = table[rows - 1 - row];
    table = reversed;
  }
  bool rises = true;
  for (size_t row = 1; gdw_correcting && row < rows; row++) rises &= table[row - 1].x < table[row].x;
  if (rises) _GD_LinterpData(D, results, type, is_complex, inputs, count, table, rows);
  else interpolate_each(D, results, type, is_complex, inputs, count, table, rows);
  free(reversed);
}
