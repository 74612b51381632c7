// Every binding, called with arguments that work, beside the oracle.
import * as gd from 'getdata-wasm/c';
import { afterAll, expect, test } from 'vitest';
import { expectSameAsNative, stepsOf, stopOracle } from '../support/oracle.mjs';

afterAll(stopOracle);

const OPEN = `
  write("d/format", "/ENCODING none\\na RAW INT16 2\\nb RAW UINT8 2\\nk CONST FLOAT64 2.5\\nlist CARRAY INT32 1 2 3\\ns STRING text\\nwords SARRAY x y z\\n/ALIAS other a\\n")
  append("d/format", "a/k CONST UINT8 7\\na/list CARRAY UINT8 8 9\\na/s STRING meta\\na/words SARRAY p q\\na/v BIT a 1\\n/INCLUDE part\\n")
  write("d/part", "c RAW UINT16 1\\n")
  write("d/a", INT16[1, 2, 3, 5, 8, 13])
  write("d/b", UINT8[0, 1, 2, 0, 1, 2])
  write("d/c", UINT16[258, 4])
  write("d/table", "0 0\\n10 5\\n")
  write("d/table2", "0 1\\n10 7\\n")
  gd_open("$DIR/d", GD_RDWR)`;

/** For each kind of field: the arguments that add it, and those that alter it. */
const KINDS = {
  bit: ['"a", 1, 2', '"b", 0, 3'],
  sbit: ['"a", 1, 2', 'null, -1, 3'],
  lincom: ['2, ["a", "b"], [1.5, 2.0], [3.0, -4.0]', '1, ["b"], [0.5], null'],
  clincom: ['1, ["a"], [1.5, 2.0], [3.0, -4.0]', '0, null, [0.5, 6.0], [1.0, 0.0]'],
  polynom: ['2, "a", [1.0, 2.0, 3.0]', '1, "b", [4.0, 5.0]'],
  cpolynom: ['1, "a", [1.0, 2.0, 3.0, 4.0]', '0, null, [4.0, 5.0, 6.0, 7.0]'],
  recip: ['"a", 2.5', '"b", 7.0'],
  crecip: ['"a", [1.0, 2.0]', 'null, [3.0, -1.0]'],
  crecip89: ['"a", [1.0, 2.0]', '"b", [3.0, -1.0]'],
  linterp: ['"a", "table"', '"b", "table2", 0'],
  multiply: ['"a", "b"', 'null, "a"'],
  divide: ['"a", "b"', '"b", "a"'],
  indir: ['"b", "list"', 'null, "a/list"'],
  sindir: ['"b", "words"', '"a", "a/words"'],
  phase: ['"a", 5000000000', '"b", 1'],
  window: ['"a", "b", GD_WINDOP_SET, {u: 18446744073709551614n}', 'null, "a", GD_WINDOP_GT, {r: 2.5}'],
  mplex: ['"a", "b", 1, 3', '"b", "a", 2, 4'],
  const: ['GD_INT16, GD_FLOAT64, FLOAT64[-3]', 'GD_FLOAT32'],
  carray: ['GD_UINT16, 2, GD_UINT8, UINT8[4, 5]', 'GD_INT64, 3'],
  sarray: ['2, ["one", "t w o"]', '1'],
  string: ['"some text"'],
};

const SCRIPTS = {
  ...Object.fromEntries(
    Object.entries(KINDS).map(([kind, [added, altered]]) => [
      kind,
      `
    gd_add_${kind}("x", ${added}, 0)
    gd_entry("x")
    gd_madd_${kind}("b", "m", ${added})
    gd_entry("b/m")
    ${altered ? `gd_alter_${kind}("x", ${altered})` : ''}
    gd_entry("x")`,
    ]),
  ),
  'other ways to add and alter': `
    gd_add_raw("r", GD_FLOAT32, 3, 0)
    gd_alter_raw("a", GD_INT32, 0, 1)
    gd_add_spec("x LINCOM a k list<2>", 0)
    gd_entry("x")
    gd_alter_spec("x LINCOM b 1 2", 0)
    gd_madd_spec("m PHASE a 1", "b")
    gd_malter_spec("m PHASE a 2", "b", 0)
    gd_add_alias("y", "x", 0)
    gd_madd_alias("b", "n", "x")
    gd_add({field: "z", field_type: GD_BIT_ENTRY, in_fields: ["a"], numbits: 2, scalar: ["list", null], scalar_ind: [1, 0]})
    gd_entry("z")
    gd_madd({field: "w", field_type: GD_WINDOW_ENTRY, in_fields: ["a", "b"], windop: GD_WINDOP_EQ, threshold: {i: -5n}}, "b")
    gd_alter_entry("b/w", {field_type: GD_WINDOW_ENTRY, in_fields: ["b", "a"], windop: GD_WINDOP_NE, threshold: {i: 7n}}, 0)
    gd_entry("b/w")`,
  samples: `
    gd_getdata("a", 1, 1, 1, 1, GD_FLOAT32)
    gd_tell("a")
    gd_putdata("a", 3, 0, 1, 0, GD_UINT8, UINT8[21, 34])
    gd_seek("a", 1, 1, GD_SEEK_SET)
    gd_nframes()
    gd_bof("a")
    gd_eof("a")
    gd_spf("a")
    gd_native_type("a")
    gd_framenum("a", 4.0)
    gd_framenum_subset("a", 6.0, 1, 3)
    gd_mplex_lookback(3)`,
  entries: `
    gd_entry_type("a/v")
    gd_validate("a/v")
    gd_fragment_index("c")
    gd_alias_target("other")
    gd_hide("k")
    gd_hidden("k")
    gd_unhide("k")
    gd_reference("b")
    gd_raw_filename("a")
    gd_add_spec("t LINTERP a table", 0)
    gd_linterp_tablename("t")
    gd_rename("c", "e", GD_REN_DATA)
    gd_move("k", 1, 0)
    gd_delete("s", 0)
    gd_strtok("one \\"t w o\\"")
    gd_strtok(null)`,
  fragments: `
    gd_nfragments()
    gd_fragmentname(1)
    gd_parent_fragment(1)
    gd_include("one", 0, GD_CREAT)
    gd_include_affix("two", 0, "p_", "_s", GD_CREAT)
    gd_include_ns("three", 0, "n", GD_CREAT)
    gd_alter_affixes(3, "q_", null)
    gd_fragment_affixes(3)
    gd_fragment_namespace(4, null)
    gd_uninclude(2, 1)
    gd_alter_endianness(GD_BIG_ENDIAN, 1, 1)
    gd_endianness(1)
    gd_alter_frameoffset(1, 1, 1)
    gd_frameoffset(1)
    gd_alter_encoding(GD_GZIP_ENCODED, 1, 1)
    gd_encoding(1)
    gd_rewrite_fragment(0)
    gd_alter_protection(GD_PROTECT_DATA, 1)
    gd_protection(1)
    gd_encoding_support(GD_FLAC_ENCODED)`,
  lists: `
    gd_entry_list("a", GD_SCALAR_ENTRIES, 0)
    gd_nentries(null, GD_ALL_ENTRIES, GD_ENTRIES_NOALIAS)
    gd_match_entries("^a/\\\\w$", GD_ALL_FRAGMENTS, GD_ALL_ENTRIES, GD_REGEX_PCRE)
    gd_field_list()
    gd_nfields()
    gd_field_list_by_type(GD_RAW_ENTRY)
    gd_nfields_by_type(GD_RAW_ENTRY)
    gd_vector_list()
    gd_nvectors()
    gd_mfield_list("a")
    gd_nmfields("a")
    gd_mfield_list_by_type("a", GD_STRING_ENTRY)
    gd_nmfields_by_type("a", GD_STRING_ENTRY)
    gd_mvector_list("a")
    gd_nmvectors("a")
    gd_aliases("a")
    gd_naliases("a")`,
  scalars: `
    gd_array_len("words")
    gd_carray_len("list")
    gd_put_constant("k", GD_INT8, INT8[-4])
    gd_get_constant("k", GD_COMPLEX64)
    gd_put_carray("list", GD_UINT8, UINT8[7, 8, 9])
    gd_put_carray_slice("list", 1, 1, GD_FLOAT64, FLOAT64[-2])
    gd_get_carray("list", GD_INT16)
    gd_get_carray_slice("list", 1, 2, GD_INT64)
    gd_put_string("s", "new")
    gd_get_string("s")
    gd_put_sarray("words", ["i", "j", "k"])
    gd_put_sarray_slice("words", 1, 2, ["m", "n"])
    gd_get_sarray("words")
    gd_get_sarray_slice("words", 2, 1)
    gd_constants(GD_FLOAT32)
    gd_mconstants("a", GD_UINT16)
    gd_carrays(GD_INT8)
    gd_mcarrays("a", GD_FLOAT64)
    gd_strings()
    gd_mstrings("a")
    gd_sarrays()
    gd_msarrays("a")`,
  'the handle': `
    gd_error()
    gd_error_string()
    gd_error_count()
    gd_flags(GD_PRETTY_PRINT, 0)
    gd_verbose_prefix("prefix: ")
    gd_dirfilename()
    gd_dirfile_standards(GD_VERSION_EARLIEST)
    gd_open_limit(5)
    gd_parser_callback([GD_SYNTAX_IGNORE])
    gd_add_spec("x CONST UINT8 1", 0)
    gd_metaflush()
    gd_sync("a")
    gd_raw_close("a")
    gd_flush(null)
    gd_desync(GD_DESYNC_PATHCHECK)
    R.gd_cbopen("$DIR/d", GD_RDONLY, [])
    R.gd_discard()
    R.gd_invalid_dirfile()
    R.gd_close()`,
};

const whole = (calls) => `${OPEN}${calls}\ngd_close()`;

test.each(Object.entries(SCRIPTS))('%s', async (_, calls) => {
  const answers = await expectSameAsNative(whole(calls));
  // Two equal refusals would say nothing about the marshalling.
  expect(answers.flatMap(({ error, message }) => (error ? [message] : []))).toEqual([]);
});

test('those calls cover every binding', () => {
  const called = new Set(Object.values(SCRIPTS).flatMap((calls) => stepsOf(whole(calls)).map(({ verb }) => verb)));
  expect(Object.keys(gd).filter((name) => name.startsWith('gd_') && !called.has(name))).toEqual([]);
});
