/* gd_entry_t, to and from the protocol. */
#include "oracle.h"

#define READ(member, convert) \
  if ((found = json_object_get(value, #member))) E->member = convert(found)
#define READ_LIST(member, type, convert)                                        \
  for (size_t i = 0; i < json_array_size(json_object_get(value, #member)); i++) \
  ((type *)&E->member)[i] = convert(json_array_get(json_object_get(value, #member), i))

gd_entry_t *to_entry(const json_t *value) {
  gd_entry_t *E = scratch(sizeof *E);
  const json_t *found;
  READ(field, to_text);
  READ(table, to_text);
  READ(field_type, to_integer);
  READ(fragment_index, to_integer);
  READ(flags, to_integer);
  READ(spf, to_integer);
  READ(data_type, to_integer);
  READ(n_fields, to_integer);
  READ(bitnum, to_integer);
  READ(numbits, to_integer);
  READ(poly_ord, to_integer);
  READ(shift, to_integer);
  READ(windop, to_integer);
  READ(count_val, to_integer);
  READ(period, to_integer);
  READ(const_type, to_integer);
  READ(array_len, to_integer);
  READ(dividend, to_double);
  READ(threshold, to_triplet);
  READ_LIST(in_fields, char *, to_text);
  READ_LIST(scalar, char *, to_text);
  READ_LIST(scalar_ind, int, to_integer);
  READ_LIST(m, double, to_double);
  READ_LIST(b, double, to_double);
  READ_LIST(a, double, to_double);
  READ_LIST(cm, double, to_double);
  READ_LIST(cb, double, to_double);
  READ_LIST(ca, double, to_double);
  READ_LIST(cdividend, double, to_double);
  return E;
}

static json_t *from_threshold(const gd_entry_t *E) {
  switch (E->windop) {
    case GD_WINDOP_EQ:
    case GD_WINDOP_NE: return json_pack("{s{so}}", "i", "int", json_sprintf("%ld", E->threshold.i));
    case GD_WINDOP_SET:
    case GD_WINDOP_CLR: return json_pack("{s{so}}", "u", "int", json_sprintf("%lu", E->threshold.u));
    default: return json_pack("{so}", "r", from_double(E->threshold.r));
  }
}

#define PUT(member, converted) json_object_set_new(value, #member, converted)
#define INTEGER(member) PUT(member, json_integer(E->member))
#define DOUBLES(member, count) PUT(member, from_doubles(&E->member, count))

json_t *from_entry(const gd_entry_t *E) {
  json_t *value = json_object();
  int inputs = 1, scalars = 0;
  PUT(field, from_text(E->field)), INTEGER(field_type), INTEGER(fragment_index), INTEGER(flags);
  switch (E->field_type) {
    case GD_RAW_ENTRY: inputs = 0, scalars = 1, INTEGER(spf), INTEGER(data_type); break;
    case GD_LINCOM_ENTRY:
      inputs = E->n_fields, scalars = 2 * GD_MAX_LINCOM, INTEGER(n_fields);
      DOUBLES(m, inputs), DOUBLES(b, inputs), DOUBLES(cm, 2 * inputs), DOUBLES(cb, 2 * inputs);
      break;
    case GD_LINTERP_ENTRY: PUT(table, from_text(E->table)); break;
    case GD_BIT_ENTRY:
    case GD_SBIT_ENTRY: scalars = 2, INTEGER(bitnum), INTEGER(numbits); break;
    case GD_PHASE_ENTRY: scalars = 1, INTEGER(shift); break;
    case GD_POLYNOM_ENTRY: scalars = E->poly_ord + 1, INTEGER(poly_ord), DOUBLES(a, scalars), DOUBLES(ca, 2 * scalars); break;
    case GD_RECIP_ENTRY: scalars = 1, PUT(dividend, from_double(E->dividend)), DOUBLES(cdividend, 2); break;
    case GD_WINDOW_ENTRY: inputs = 2, scalars = 1, INTEGER(windop), PUT(threshold, from_threshold(E)); break;
    case GD_MPLEX_ENTRY: inputs = 2, scalars = 2, INTEGER(count_val), INTEGER(period); break;
    case GD_MULTIPLY_ENTRY:
    case GD_DIVIDE_ENTRY:
    case GD_INDIR_ENTRY:
    case GD_SINDIR_ENTRY: inputs = 2; break;
    case GD_CONST_ENTRY: inputs = 0, INTEGER(const_type); break;
    case GD_CARRAY_ENTRY: inputs = 0, INTEGER(const_type), INTEGER(array_len); break;
    case GD_SARRAY_ENTRY: inputs = 0, INTEGER(array_len); break;
    default: inputs = 0;
  }

  if (inputs) PUT(in_fields, json_array());
  for (int i = 0; i < inputs; i++) json_array_append_new(json_object_get(value, "in_fields"), from_text(E->in_fields[i]));
  if (scalars) PUT(scalar, json_array()), PUT(scalar_ind, json_array());
  for (int i = 0; i < scalars; i++) {
    const bool used = E->field_type != GD_LINCOM_ENTRY || i % GD_MAX_LINCOM < inputs;
    const char *name = used ? E->scalar[i] : NULL;
    json_array_append_new(json_object_get(value, "scalar"), from_text(name));
    json_array_append_new(json_object_get(value, "scalar_ind"), json_integer(name ? E->scalar_ind[i] : -1));
  }
  return value;
}
