/* Every GetData function that takes an open dirfile. */
#include "oracle.h"

/* The protocol's bound on one answer. A fixed buffer spares asking GetData for a length, which
 * could count an error or change its state. */
#define MOST_BYTES (16 << 20)
static char output[MOST_BYTES];

#undef I
#define ARG(n) json_array_get(args, n)
#define I(n) to_integer(ARG(n))
#define F(n) to_double(ARG(n))
#define S(n) to_text(ARG(n))
#define B(n) to_bytes(ARG(n))
#define SS(n) to_texts(ARG(n))
#define FF(n) to_doubles(ARG(n))
#define ZZ(n) ((double complex *)FF(n))
#define T(n) to_triplet(ARG(n))
#define E(n) to_entry(ARG(n))

#define CALL(convert, function, ...) \
  if (IS(function)) return convert(function(D, ##__VA_ARGS__))
#define INTEGER(function, ...) \
  if (IS(function)) return json_integer(function(D, ##__VA_ARGS__))
#define TEXT(function, ...) \
  if (IS(function)) return from_text(function(D, ##__VA_ARGS__))
#define TEXTS(function, ...) \
  if (IS(function)) return from_texts(function(D, ##__VA_ARGS__))

static json_t *from_text_lists(const char ***lists) {
  if (!lists) return json_null();
  json_t *all = json_array();
  while (*lists) json_array_append_new(all, from_texts(*lists++));
  return all;
}

static json_t *from_carrays(const gd_carray_t *arrays, gd_type_t type) {
  if (!arrays) return json_null();
  json_t *all = json_array();
  for (; arrays->n; arrays++) json_array_append_new(all, from_bytes(arrays->d, arrays->n * GD_SIZE(type)));
  return all;
}

static json_t *get_data(DIRFILE *D, const json_t *args) {
  /* A missing string must be set to NULL, not just found so. */
  for (int64_t i = 0; I(5) == GD_STRING && i < I(4) && i < 4096; i++) ((const char **)output)[i] = "(not set)";
  const size_t count = gd_getdata(D, S(0), I(1), I(2), I(3), I(4), I(5), output);
  json_t *result = I(5) == GD_NULL ? json_integer(count) : I(5) == GD_STRING ? json_array() : from_bytes(output, count * GD_SIZE(I(5)));
  for (size_t i = 0; I(5) == GD_STRING && i < count; i++) json_array_append_new(result, from_text(((char **)output)[i]));
  /* GetData can write past the samples that it returns, and read what the last call left. */
  const size_t touched = 16 * (count + I(4) + 4096 * (I(3) + 1));
  memset(output, 0, touched < MOST_BYTES ? touched : MOST_BYTES);
  return result;
}

static json_t *filled_texts(int failed, size_t count) {
  ((char **)output)[count] = NULL;
  json_t *result = from_texts(failed ? NULL : (const char **)output);
  memset(output, 0, count * sizeof(char *));
  return result;
}

static json_t *filled_bytes(int failed, size_t size) {
  json_t *result = failed ? json_integer(failed) : from_bytes(output, size);
  memset(output, 0, size);
  return result;
}

/* After a call that succeeded, the field is there to be measured. Suffixes do not change its length. */
static size_t length_of(DIRFILE *D, const char *code) {
  if (gd_error(D)) return 0;
  const size_t end = strlen(code);
  const bool suffixed = end > 2 && code[end - 2] == '.' && strchr("rimaz", code[end - 1]);
  return gd_array_len(D, strncpy(scratch(end + 1), code, suffixed ? end - 2 : end));
}

/* The protocol carries a call's output and not its count. A count that does not fit the output takes its place. */
static json_t *miscounted(size_t count, size_t length) { return count == length ? NULL : json_integer(count); }

static json_t *call_with_outputs(const char *name, DIRFILE *D, const json_t *args) {
  int failed;
  if (IS(gd_getdata)) return get_data(D, args);
  if (IS(gd_get_constant)) return filled_bytes(gd_get_constant(D, S(0), I(1), output), GD_SIZE(I(1)));
  if (IS(gd_get_carray)) return failed = gd_get_carray(D, S(0), I(1), output), filled_bytes(failed, length_of(D, S(0)) * GD_SIZE(I(1)));
  if (IS(gd_get_carray_slice))
    return failed = gd_get_carray_slice(D, S(0), I(1), I(2), I(3), output), filled_bytes(failed, failed ? 0 : I(2) * GD_SIZE(I(3)));
  if (IS(gd_get_sarray)) return failed = gd_get_sarray(D, S(0), (const char **)output), filled_texts(failed, length_of(D, S(0)));
  if (IS(gd_get_sarray_slice))
    return failed = gd_get_sarray_slice(D, S(0), I(1), I(2), (const char **)output), filled_texts(failed, failed ? 0 : I(2));
  if (IS(gd_get_string)) {
    char *text = scratch(1 << 16);
    const size_t size = gd_get_string(D, S(0), (1 << 16) - 1, text);
    return miscounted(size, size ? strlen(text) + 1 : 0) ?: from_text(size ? text : NULL);
  }
  if (IS(gd_constants) || IS(gd_mconstants)) {
    const char *parent = IS(gd_constants) ? NULL : S(0);
    const gd_type_t type = I(parent ? 1 : 0);
    const void *values = parent ? gd_mconstants(D, parent, type) : gd_constants(D, type);
    return from_bytes(values, values ? gd_nentries(D, parent, GD_CONST_ENTRY, 0) * GD_SIZE(type) : 0);
  }
  if (IS(gd_carrays)) return from_carrays(gd_carrays(D, I(0)), I(0));
  if (IS(gd_mcarrays)) return from_carrays(gd_mcarrays(D, S(0), I(1)), I(1));
  if (IS(gd_match_entries)) {
    const char **list;
    const size_t count = gd_match_entries(D, S(0), I(1), I(2), I(3), &list);
    json_t *names = from_texts(list);
    return miscounted(count, json_array_size(names)) ?: names;
  }
  if (IS(gd_fragment_affixes)) {
    char *prefix, *suffix;
    if (gd_fragment_affixes(D, I(0), &prefix, &suffix)) return json_null();
    return json_pack("{soso}", "prefix", from_owned_text(prefix), "suffix", from_owned_text(suffix));
  }
  if (IS(gd_entry)) {
    gd_entry_t entry;
    if (gd_entry(D, S(0), &entry)) return json_null();
    json_t *result = from_entry(&entry);
    /* Its man page says that it clears what it frees, so a second call must be harmless. */
    gd_free_entry_strings(&entry);
    gd_free_entry_strings(&entry);
    return result;
  }
  if (IS(gd_error_string)) return from_owned_text(gd_error_string(D, NULL, 0));
  if (IS(gd_mplex_lookback)) return gd_mplex_lookback(D, I(0)), json_integer(0);
  return NULL;
}

/* gd_add_KIND takes a fragment after these `count` arguments; gd_madd_KIND a parent before them. */
#define ADD(kind, count, ...)                                                                 \
  if (IS(gd_add_##kind)) return json_integer(gd_add_##kind(D, __VA_ARGS__, I(count)));        \
  if (IS(gd_madd_##kind)) {                                                                   \
    const char *parent = S(0);                                                                \
    json_t *rest = json_copy((json_t *)args);                                                 \
    json_array_remove(rest, 0), args = rest;                                                  \
    const int status = gd_madd_##kind(D, parent, __VA_ARGS__);                                \
    return json_decref(rest), json_integer(status);                                           \
  }

static json_t *call_to_add_or_alter(const char *name, DIRFILE *D, const json_t *args) {
  INTEGER(gd_add, E(0));
  INTEGER(gd_madd, E(0), S(1));
  INTEGER(gd_add_spec, S(0), I(1));
  INTEGER(gd_madd_spec, S(0), S(1));
  INTEGER(gd_add_raw, S(0), I(1), I(2), I(3));
  ADD(alias, 2, S(0), S(1))
  ADD(bit, 4, S(0), S(1), I(2), I(3))
  ADD(sbit, 4, S(0), S(1), I(2), I(3))
  ADD(lincom, 5, S(0), I(1), SS(2), FF(3), FF(4))
  ADD(clincom, 5, S(0), I(1), SS(2), ZZ(3), ZZ(4))
  ADD(polynom, 4, S(0), I(1), S(2), FF(3))
  ADD(cpolynom, 4, S(0), I(1), S(2), ZZ(3))
  ADD(recip, 3, S(0), S(1), F(2))
  ADD(crecip, 3, S(0), S(1), *ZZ(2))
  ADD(crecip89, 3, S(0), S(1), FF(2))
  ADD(linterp, 3, S(0), S(1), S(2))
  ADD(multiply, 3, S(0), S(1), S(2))
  ADD(divide, 3, S(0), S(1), S(2))
  ADD(indir, 3, S(0), S(1), S(2))
  ADD(sindir, 3, S(0), S(1), S(2))
  ADD(phase, 3, S(0), S(1), I(2))
  ADD(window, 5, S(0), S(1), S(2), I(3), T(4))
  ADD(mplex, 5, S(0), S(1), S(2), I(3), I(4))
  ADD(const, 4, S(0), I(1), I(2), B(3))
  ADD(carray, 5, S(0), I(1), I(2), I(3), B(4))
  ADD(string, 2, S(0), S(1))
  ADD(sarray, 3, S(0), I(1), SS(2))

  INTEGER(gd_alter_entry, S(0), E(1), I(2));
  INTEGER(gd_alter_spec, S(0), I(1));
  INTEGER(gd_malter_spec, S(0), S(1), I(2));
  INTEGER(gd_alter_raw, S(0), I(1), I(2), I(3));
  INTEGER(gd_alter_bit, S(0), S(1), I(2), I(3));
  INTEGER(gd_alter_sbit, S(0), S(1), I(2), I(3));
  INTEGER(gd_alter_lincom, S(0), I(1), SS(2), FF(3), FF(4));
  INTEGER(gd_alter_clincom, S(0), I(1), SS(2), ZZ(3), ZZ(4));
  INTEGER(gd_alter_polynom, S(0), I(1), S(2), FF(3));
  INTEGER(gd_alter_cpolynom, S(0), I(1), S(2), ZZ(3));
  INTEGER(gd_alter_recip, S(0), S(1), F(2));
  INTEGER(gd_alter_crecip, S(0), S(1), *ZZ(2));
  INTEGER(gd_alter_crecip89, S(0), S(1), FF(2));
  INTEGER(gd_alter_linterp, S(0), S(1), S(2), I(3));
  INTEGER(gd_alter_multiply, S(0), S(1), S(2));
  INTEGER(gd_alter_divide, S(0), S(1), S(2));
  INTEGER(gd_alter_indir, S(0), S(1), S(2));
  INTEGER(gd_alter_sindir, S(0), S(1), S(2));
  INTEGER(gd_alter_phase, S(0), S(1), I(2));
  INTEGER(gd_alter_window, S(0), S(1), S(2), I(3), T(4));
  INTEGER(gd_alter_mplex, S(0), S(1), S(2), I(3), I(4));
  INTEGER(gd_alter_const, S(0), I(1));
  INTEGER(gd_alter_carray, S(0), I(1), I(2));
  INTEGER(gd_alter_sarray, S(0), I(1));
  return NULL;
}

json_t *call_getdata(const char *name, DIRFILE *D, const json_t *args) {
  INTEGER(gd_desync, I(0));
  INTEGER(gd_sync, S(0));
  INTEGER(gd_flush, S(0));
  INTEGER(gd_raw_close, S(0));
  INTEGER(gd_close);
  INTEGER(gd_discard);
  INTEGER(gd_metaflush);
  INTEGER(gd_rewrite_fragment, I(0));

  INTEGER(gd_error);
  INTEGER(gd_error_count);
  INTEGER(gd_flags, I(0), I(1));
  INTEGER(gd_verbose_prefix, S(0));
  TEXT(gd_dirfilename);
  INTEGER(gd_dirfile_standards, I(0));
  INTEGER(gd_open_limit, I(0));

  INTEGER(gd_putdata, S(0), I(1), I(2), I(3), I(4), I(5), B(6));
  INTEGER(gd_nframes);
  INTEGER(gd_bof, S(0));
  INTEGER(gd_eof, S(0));
  INTEGER(gd_tell, S(0));
  INTEGER(gd_seek, S(0), I(1), I(2), I(3));
  INTEGER(gd_spf, S(0));
  INTEGER(gd_native_type, S(0));
  CALL(from_double, gd_framenum, S(0), F(1));
  CALL(from_double, gd_framenum_subset, S(0), F(1), I(2), I(3));

  INTEGER(gd_array_len, S(0));
  INTEGER(gd_carray_len, S(0));
  INTEGER(gd_put_constant, S(0), I(1), B(2));
  INTEGER(gd_put_carray, S(0), I(1), B(2));
  INTEGER(gd_put_carray_slice, S(0), I(1), I(2), I(3), B(4));
  INTEGER(gd_put_string, S(0), S(1));
  INTEGER(gd_put_sarray, S(0), SS(1));
  INTEGER(gd_put_sarray_slice, S(0), I(1), I(2), SS(3));
  TEXTS(gd_strings);
  TEXTS(gd_mstrings, S(0));
  CALL(from_text_lists, gd_sarrays);
  CALL(from_text_lists, gd_msarrays, S(0));

  TEXTS(gd_entry_list, S(0), I(1), I(2));
  INTEGER(gd_nentries, S(0), I(1), I(2));
  TEXTS(gd_field_list);
  INTEGER(gd_nfields);
  TEXTS(gd_field_list_by_type, I(0));
  INTEGER(gd_nfields_by_type, I(0));
  TEXTS(gd_vector_list);
  INTEGER(gd_nvectors);
  TEXTS(gd_mfield_list, S(0));
  INTEGER(gd_nmfields, S(0));
  TEXTS(gd_mfield_list_by_type, S(0), I(1));
  INTEGER(gd_nmfields_by_type, S(0), I(1));
  TEXTS(gd_mvector_list, S(0));
  INTEGER(gd_nmvectors, S(0));
  TEXTS(gd_aliases, S(0));
  INTEGER(gd_naliases, S(0));

  INTEGER(gd_entry_type, S(0));
  INTEGER(gd_validate, S(0));
  INTEGER(gd_fragment_index, S(0));
  TEXT(gd_alias_target, S(0));
  INTEGER(gd_hidden, S(0));
  INTEGER(gd_hide, S(0));
  INTEGER(gd_unhide, S(0));
  INTEGER(gd_rename, S(0), S(1), I(2));
  INTEGER(gd_move, S(0), I(1), I(2));
  INTEGER(gd_delete, S(0), I(1));
  TEXT(gd_reference, S(0));
  CALL(from_owned_text, gd_raw_filename, S(0));
  CALL(from_owned_text, gd_linterp_tablename, S(0));
  CALL(from_owned_text, gd_strtok, S(0));

  INTEGER(gd_nfragments);
  TEXT(gd_fragmentname, I(0));
  INTEGER(gd_parent_fragment, I(0));
  INTEGER(gd_include, S(0), I(1), I(2));
  INTEGER(gd_include_affix, S(0), I(1), S(2), S(3), I(4));
  INTEGER(gd_include_ns, S(0), I(1), S(2), I(3));
  INTEGER(gd_uninclude, I(0), I(1));
  INTEGER(gd_alter_affixes, I(0), S(1), S(2));
  TEXT(gd_fragment_namespace, I(0), S(1));
  INTEGER(gd_encoding, I(0));
  INTEGER(gd_alter_encoding, I(0), I(1), I(2));
  INTEGER(gd_endianness, I(0));
  INTEGER(gd_alter_endianness, I(0), I(1), I(2));
  INTEGER(gd_frameoffset, I(0));
  INTEGER(gd_alter_frameoffset, I(0), I(1), I(2));
  INTEGER(gd_protection, I(0));
  INTEGER(gd_alter_protection, I(0), I(1));

  json_t *result = call_with_outputs(name, D, args);
  return result ? result : call_to_add_or_alter(name, D, args);
}
