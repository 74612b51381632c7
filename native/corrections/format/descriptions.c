/* Describes entries as records, with every parameter exact, so that two parses of a format can be compared.
 * src/dirfile/format/ reads them. An entry's parts are in the order of its format line. */
#include "format.h"

static DIRFILE *dirfile;
static const gd_entry_t *entry;
static bool with_values;

/* If a scalar field supplies the parameter, adds its name and index, and returns true. */
static bool put_scalar(int slot) {
  if (!entry->scalar[slot] || with_values) return false;
  int suffix;
  const gd_entry_t *scalar = _GD_FindFieldAndRepr(dirfile, entry->scalar[slot], &suffix, NULL, 0);
  /* GetData sets the index to 0 in these two cases when it first uses the entry. The record must not depend on that. */
  const bool is_first = entry->scalar_ind[slot] < 0 || (scalar && scalar->field_type == GD_CONST_ENTRY);
  gdw_put_text('s', entry->scalar[slot]);
  gdw_put_digits('x', is_first ? 0 : entry->scalar_ind[slot], false);
  return true;
}

static void put_integer(int slot, int64_t value) {
  if (!put_scalar(slot)) gdw_put_integer(value);
}

static void put_complex(int slot, const void *value) {
  if (!put_scalar(slot)) gdw_put_doubles(value, 2);
}

static void put_threshold(void) {
  const gd_windop_t operator = entry->EN(window, windop);
  const gd_triplet_t threshold = entry->EN(window, threshold);
  gdw_put_digits('o', operator, false);
  if (put_scalar(0)) return;
  if (operator == GD_WINDOP_EQ || operator == GD_WINDOP_NE) gdw_put_integer(threshold.i);
  else if (operator == GD_WINDOP_SET || operator == GD_WINDOP_CLR) gdw_put_digits('i', threshold.u, false);
  else gdw_put_doubles(&threshold.r, 1);
}

static void put_constants(size_t count) {
  const gd_type_t type = entry->EN(scalar, const_type);
  const uint64_t *values = entry->e->u.scalar.d;
  gdw_put_digits('y', type, false);
  for (size_t i = 0; i < count; i++) {
    if (type & GD_COMPLEX) gdw_put_doubles(values + 2 * i, 2);
    else if (type & GD_IEEE754) gdw_put_doubles(values + i, 1);
    else if (type & GD_SIGNED) gdw_put_integer(values[i]);
    else gdw_put_digits('i', values[i], false);
  }
}

static void put_parts(const gd_entry_t *E) {
  switch (E->field_type) {
    case GD_RAW_ENTRY:
      gdw_put_text('f', E->e->u.raw.filebase);
      gdw_put_digits('y', E->EN(raw, data_type), false);
      return put_integer(0, E->EN(raw, spf));
    case GD_LINCOM_ENTRY:
      for (int i = 0; i < E->EN(lincom, n_fields); i++) {
        gdw_put_text('c', E->in_fields[i]);
        put_complex(i, E->EN(lincom, cm) + i);
        put_complex(i + GD_MAX_LINCOM, E->EN(lincom, cb) + i);
      }
      return;
    case GD_CONST_ENTRY: return put_constants(1);
    case GD_CARRAY_ENTRY: return put_constants(E->EN(scalar, array_len));
    case GD_STRING_ENTRY: return gdw_put_text('t', E->e->u.string);
    case GD_SARRAY_ENTRY:
      for (size_t i = 0; i < E->EN(scalar, array_len); i++) gdw_put_text('t', ((char **)E->e->u.scalar.d)[i]);
      return;
    default:
      for (int i = 0; i < 2 && E->in_fields[i]; i++) gdw_put_text('c', E->in_fields[i]);
  }
  switch (E->field_type) {
    case GD_LINTERP_ENTRY: return gdw_put_text('t', E->EN(linterp, table));
    case GD_BIT_ENTRY:
    case GD_SBIT_ENTRY:
      put_integer(0, E->EN(bit, bitnum));
      return put_integer(1, E->EN(bit, numbits));
    case GD_RECIP_ENTRY: return put_complex(0, &E->EN(recip, cdividend));
    case GD_PHASE_ENTRY: return put_integer(0, E->EN(phase, shift));
    case GD_POLYNOM_ENTRY:
      for (int i = 0; i <= E->EN(polynom, poly_ord); i++) put_complex(i, E->EN(polynom, ca) + i);
      return;
    case GD_WINDOW_ENTRY: return put_threshold();
    case GD_MPLEX_ENTRY:
      put_integer(0, E->EN(mplex, count_val));
      return put_integer(1, E->EN(mplex, period));
    default: return;
  }
}

void gdw_put_entry(DIRFILE *D, const gd_entry_t *E, bool values) {
  dirfile = D;
  entry = E;
  with_values = values;
  gdw_put_text('t', E->field);
  gdw_put_integer(E->fragment_index);
  gdw_put_integer(E->flags & GD_EN_HIDDEN ? 1 : 0);
  gdw_put_integer(E->field_type);
  put_parts(E);
  gdw_end_record();
}

/* The record of the entry with this name, if there is one. See gdw_put_entry for `values`. */
EMSCRIPTEN_KEEPALIVE const struct records *gdw_describe_entry(DIRFILE *D, const char *name, int values) {
  gd_entry_t *E = find_entry(D, name);
  gdw_begin_records();
  if (E && values) _GD_CalculateEntry(D, E, 0);
  if (E) gdw_put_entry(D, E, values);
  return gdw_records();
}

/* The records of all entries of one type; with a `type` of 0, of all entries. */
EMSCRIPTEN_KEEPALIVE const struct records *gdw_describe_entries(DIRFILE *D, gd_entype_t type) {
  gdw_begin_records();
  for (unsigned i = 0; i < D->n_entries; i++)
    if (!type || D->entry[i]->field_type == type) gdw_put_entry(D, D->entry[i], false);
  return gdw_records();
}

static bool starts_with_name(const char *code, const char *name, size_t length) {
  return strncmp(code, name, length) == 0 && strchr("/.", code[length]);
}

static bool mentions(const char *code, const char *name, size_t length) {
  const char *slash = code ? strchr(code, '/') : NULL;
  return code && (starts_with_name(code, name, length) || (slash && starts_with_name(slash + 1, name, length)));
}

/* The records of the entries that name `name`, as a field or a metafield, in an input or a parameter. */
EMSCRIPTEN_KEEPALIVE const struct records *gdw_describe_mentions(DIRFILE *D, const char *name) {
  const size_t length = strlen(name);
  gdw_begin_records();
  for (unsigned i = 0; i < D->n_entries; i++) {
    const gd_entry_t *E = D->entry[i];
    bool found = false;
    for (int slot = 0; slot < GD_MAX_LINCOM; slot++) found |= mentions(E->in_fields[slot], name, length);
    for (int slot = 0; slot <= GD_MAX_POLYORD; slot++) found |= mentions(E->scalar[slot], name, length);
    if (found) gdw_put_entry(D, E, false);
  }
  return gdw_records();
}
