/* Corrections to the reading and writing of derived fields. */
#include "../corrections.h"

/* GD_HERE is -1, so GetData takes a read that a PHASE shifts to sample -1 for one at the current position. Dirfile
 * never passes GD_HERE, so the position stays -1. */
off64_t gdw_hook_position(DIRFILE *D, gd_entry_t *E, off64_t index_position) {
  return gdw_correcting ? -1 : _GD_GetIOPos(D, E, index_position);
}

/* Asked for a sample before the start of a file, GetData records that position without moving there, and later seeks go
 * wrong. So the seek stops at the first sample. Other seeks in getdata.c only restore a position that Dirfile does not
 * use, and are skipped. */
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

/* Interpolates one sample at a time. Where two rows have the same x, GetData's answer depends on the previous sample,
 * and it may divide by zero. */
static void interpolate_each(DIRFILE *D, char *results, gd_type_t type, int is_complex, const double *inputs,
                             size_t count, const struct gd_lut_ *table, size_t rows) {
  for (size_t i = 0; i < count; i++) {
    size_t low = 0, high = rows - 1;
    while (high - low > 1) {
      const size_t middle = (low + high) / 2;
      *(table[middle].x <= inputs[i] ? &low : &high) = middle;
    }
    struct gd_lut_ ends[2] = {table[low], table[high]};
    /* Beyond two such rows at an end of the table, the value is that of the outer row. */
    if (ends[0].x == ends[1].x) {
      ends[0] = ends[1] = ends[inputs[i] >= ends[1].x];
      ends[1].x = nextafter(ends[1].x, INFINITY);
    }
    _GD_LinterpData(D, results + i * GD_SIZE(type), type, is_complex, inputs + i, 1, ends, 2);
  }
}

/* GetData sorts a table that is out of order, but not one that descends, and then searches it as if it ascended. */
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
