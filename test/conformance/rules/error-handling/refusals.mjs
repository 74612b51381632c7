// Every call against each state that forbids it, and with each argument out of range. Nothing may change.
import { dirfileFor, SCALARS, VECTORS } from '../entries.mjs';
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import { ask, data, file, FILES, format, OPEN, OPEN_TO_WRITE, put, read } from '../steps.mjs';

const firstOf = ({ parts }) => parts.map(([first]) => first).join(', ');
const KINDS = VECTORS.filter(({ label }) => !/with (GT|SET|GE)/.test(label));

const ADDITIONS = [
  ...KINDS.map((kind) => [kind.functions, firstOf(kind)]),
  ['const', 'GD_UINT8, GD_UINT8, UINT8[1]'],
  ['carray', 'GD_UINT8, 1, GD_UINT8, UINT8[1]'],
  ['string', '"s"'],
  ['sarray', '1, ["s"]'],
  ['alias', '"a"'],
];

/** Edits of the fragment that holds `x`, each with the line of an `x` that it suits. */
const EDITS = [
  ...ADDITIONS.flatMap(([kind, args]) => [[`gd_add_${kind}("y", ${args}, 0)`], [`gd_madd_${kind}("x", "y", ${args})`]]),
  ...KINDS.map((kind) => [
    `gd_alter_${kind.functions}("x", ${[firstOf(kind), ...kind.afterAltering].join(', ')})`,
    kind.line(...kind.parts.map(([, other]) => other)),
  ]),
  ...[
    'gd_add_raw("y", GD_UINT8, 1, 0)',
    'gd_add_spec("y RAW UINT8 1", 0)',
    'gd_madd_spec("y STRING s", "x")',
    'gd_add({field: "y", field_type: GD_STRING_ENTRY})',
    'gd_madd({field: "y", field_type: GD_STRING_ENTRY}, "x")',
    'gd_alter_raw("x", GD_INT16, 1, 1)',
    'gd_alter_spec("x RAW INT16 1", 1)',
    'gd_alter_entry("x", {field_type: GD_RAW_ENTRY, data_type: GD_INT16, spf: 1}, 1)',
    'gd_malter_spec("m STRING new", "x", 0)',
    'gd_rename("x", "y", GD_REN_DATA)',
    'gd_move("x", 1, GD_REN_DATA)',
    'gd_delete("x", GD_DEL_DATA | GD_DEL_META)',
    'gd_hide("x")',
    'gd_unhide("x")',
    'gd_reference("x")',
    put('x', 'UINT8', 0, [1]),
    'gd_seek("x", 0, 9, GD_SEEK_SET | GD_SEEK_WRITE)',
    'gd_include("other", 0, GD_CREAT)',
    'gd_include_affix("other", 0, "P", null, GD_CREAT)',
    'gd_include_ns("other", 0, "n", GD_CREAT)',
    'gd_uninclude(1, 0)',
    'gd_alter_affixes(1, "P", null)',
    'gd_fragment_namespace(1, "n")',
    'gd_alter_encoding(GD_TEXT_ENCODED, 0, 1)',
    'gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)',
    'gd_alter_frameoffset(1, 0, 1)',
    'gd_alter_protection(GD_PROTECT_NONE, 0)',
    'gd_rewrite_fragment(0)',
    'gd_metaflush()',
  ].map((step) => [step]),
  ...['gd_alter_const("x", GD_INT8)', 'gd_put_constant("x", GD_UINT8, UINT8[1])'].map((step) => [step, SCALARS.CONST]),
  ...[
    'gd_alter_carray("x", GD_INT8, 1)',
    'gd_put_carray("x", GD_UINT8, UINT8[1, 2, 3])',
    'gd_put_carray_slice("x", 0, 1, GD_UINT8, UINT8[1])',
  ].map((step) => [step, SCALARS.CARRAY]),
  ['gd_put_string("x", "new")', SCALARS.STRING],
  ...['gd_alter_sarray("x", 1)', 'gd_put_sarray("x", ["p", "q", "r"])', 'gd_put_sarray_slice("x", 0, 1, ["p"])'].map(
    (step) => [step, SCALARS.SARRAY],
  ),
];

const OF_A_FIELD = [
  ask(
    'bof eof tell spf native_type array_len carray_len entry entry_type validate fragment_index alias_target hidden raw_filename linterp_tablename aliases naliases',
    'x',
  ),
  ask('get_string get_sarray mfield_list nmfields mvector_list nmvectors mstrings msarrays sync flush raw_close', 'x'),
  [
    read('x'),
    'gd_seek("x", 0, 0, GD_SEEK_SET)',
    'gd_framenum("x", 1.0)',
    'gd_framenum_subset("x", 1.0, 0, 0)',
    'gd_get_constant("x", GD_INT8)',
    'gd_get_carray("x", GD_INT8)',
    'gd_get_carray_slice("x", 0, 1, GD_INT8)',
    'gd_get_sarray_slice("x", 0, 1)',
  ],
  [
    'gd_mconstants("x", GD_INT8)',
    'gd_mcarrays("x", GD_INT8)',
    'gd_entry_list("x", 0, 0)',
    'gd_nentries("x", 0, 0)',
    'gd_mfield_list_by_type("x", GD_BIT_ENTRY)',
    'gd_nmfields_by_type("x", GD_BIT_ENTRY)',
  ],
].flat();

const ofFragment = (at) => [
  ...['fragmentname', 'parent_fragment', 'fragment_affixes', 'encoding', 'endianness', 'frameoffset', 'protection'].map(
    (name) => `gd_${name}(${at})`,
  ),
  `gd_fragment_namespace(${at}, null)`,
  `gd_match_entries(null, ${at}, 0, 0)`,
];

const OF_A_DIRFILE = [
  ...[
    'nframes',
    'nfields',
    'nvectors',
    'field_list',
    'vector_list',
    'strings',
    'sarrays',
    'nfragments',
    'dirfilename',
  ].map((name) => `gd_${name}()`),
  ...[
    'gd_constants(GD_INT8)',
    'gd_carrays(GD_INT8)',
    'gd_reference(null)',
    'gd_strtok("a")',
    'gd_dirfile_standards(10)',
    'gd_open_limit(5)',
    'gd_desync(0)',
    'gd_verbose_prefix("p")',
    'gd_flags(0, 0)',
  ],
];

const nameOf = (step) => step.split('(')[0];
const SPEC = 'gd_error(3) DESCRIPTION';

function* forbiddenEdits() {
  for (const [step, line = 'RAW UINT8 1'] of EDITS) {
    const dirfile = (...directives) => [
      dirfileFor(
        [line],
        `x ${line}`,
        /malter/.test(step) && 'x/m STRING s',
        /\b1\b.*REN|uninc|affixes|namespace/.test(step) && '/INCLUDE part',
        directives,
      ),
      /REN|uninc|affixes|namespace/.test(step) ? file('part') : [],
    ];
    const refusal = (state, ...start) => ({
      name: `${nameOf(step)} ${state}`,
      spec: SPEC,
      steps: [start, step, EVERYTHING, ask('entry', 'x'), FILES],
    });
    yield refusal('on a read-only dirfile', dirfile(), OPEN);
    yield refusal('under PROTECT format', dirfile('/PROTECT format'), OPEN_TO_WRITE);
    if (line.startsWith('RAW') && !/add_(?!raw|spec)/.test(step))
      yield refusal('under PROTECT data', dirfile('/PROTECT data'), OPEN_TO_WRITE);
    if (/raw|RAW|DATA|putdata|, 0, 1\)$/.test(step) && line.startsWith('RAW'))
      yield refusal('in an unknown encoding', dirfile('/ENCODING future'), OPEN_TO_WRITE);
  }
}

function* wrongTargets() {
  const edits = EDITS.map(([step]) => step).filter((step) => !/^gd_put_(c|s)array\(/.test(step));
  const each = (name, ...steps) => ({ name, spec: SPEC, steps });
  yield each(
    'every question fails on an invalid dirfile',
    'gd_invalid_dirfile()',
    OF_A_FIELD,
    ofFragment(0),
    OF_A_DIRFILE,
  );
  yield each(
    'every edit fails on an invalid dirfile',
    'gd_invalid_dirfile()',
    edits.filter((step) => !/^gd_putdata/.test(step)),
  );
  yield each('every question fails for an absent field', format(), OPEN, OF_A_FIELD);
  yield each(
    'every edit fails for an absent field',
    format(),
    OPEN_TO_WRITE,
    edits.filter((step) => /"x\b/.test(step)),
    EVERYTHING,
  );
  for (const line of [
    '/ALIAS x absent',
    '/ALIAS x x',
    'x RAW UINT8 1',
    'x PHASE x 1',
    'x BIT absent 1',
    'x MULTIPLY INDEX absent',
    'x LINCOM INDEX 1 0 absent 1 0',
    'x INDIR INDEX INDEX',
    'x SINDIR INDEX INDEX',
    'x LINTERP INDEX absent',
    ...Object.values(SCALARS).map((scalar) => `x ${scalar}`),
  ]) {
    for (const [half, steps] of [OF_A_FIELD.slice(0, 17), OF_A_FIELD.slice(17)].entries())
      yield each(
        `questions about ${line}, part ${half + 1}`,
        format(line),
        line.includes('RAW') ? data('x', 'UINT8', [0, 2]) : [],
        OPEN,
        steps,
      );
  }
  for (const line of [
    'x PHASE k 1',
    'x MULTIPLY INDEX k',
    'x LINCOM INDEX 1 0 INDEX 1 0 k 1 0',
    'x PHASE INDEX absent',
    'x SINDIR INDEX words',
  ])
    yield each(
      `the vector ${line} answers what it can`,
      format(line, 'k CONST UINT8 1', line.includes('words') && 'words SARRAY w'),
      OPEN,
      ask('native_type bof eof spf tell validate flush', 'x'),
      read('x'),
      'gd_seek("x", 0, 0, GD_SEEK_SET)',
    );
  yield each(
    'no altering suits the wrong kind of entry',
    format('x STRING s'),
    OPEN_TO_WRITE,
    edits.filter((step) => /^gd_(alter_\w+|put_c\w+|reference)\("x/.test(step)),
    ask('get_string', 'x'),
  );
  yield each(
    'INDEX cannot be edited',
    format('/INCLUDE part'),
    file('part'),
    OPEN_TO_WRITE,
    [
      'gd_rename("INDEX", "y", 0)',
      'gd_move("INDEX", 1, 0)',
      'gd_alter_entry("INDEX", {field_type: GD_INDEX_ENTRY}, 0)',
      'gd_put_string("INDEX", "s")',
    ],
    EVERYTHING,
  );
  for (const at of [-2, 2]) {
    const start = [format('x PHASE INDEX 1', '/INCLUDE part'), file('part'), OPEN_TO_WRITE];
    yield each(`there is no fragment ${at} to ask about`, start, ofFragment(at));
    yield each(
      `there is no fragment ${at} to edit`,
      start,
      [
        ...ADDITIONS.map(([kind, args]) => `gd_add_${kind}("y", ${args}, ${at})`),
        `gd_add_raw("y", GD_UINT8, 1, ${at})`,
        `gd_add_spec("y STRING s", ${at})`,
        `gd_move("x", ${at}, 0)`,
        `gd_include("other", ${at}, GD_CREAT)`,
        `gd_uninclude(${at}, 0)`,
        `gd_alter_affixes(${at}, "P", null)`,
        `gd_fragment_namespace(${at}, "n")`,
      ],
      [
        `gd_alter_encoding(GD_TEXT_ENCODED, ${at}, 0)`,
        `gd_alter_endianness(GD_BIG_ENDIAN, ${at}, 0)`,
        `gd_alter_frameoffset(1, ${at}, 0)`,
        `gd_alter_protection(0, ${at})`,
        `gd_rewrite_fragment(${at})`,
      ],
      EVERYTHING,
    );
  }
}

const BAD_VALUES = {
  raw: ['GD_UINT8, 0', '3, 1', 'GD_STRING, 1'],
  bit: ['"a", -2, 1', '"a", 0, -1', '"a", 60, 5', '"a", 64, 1'],
  sbit: ['"a", 0, 65'],
  lincom: ['-1, [], [], []', '4, ["a", "a", "a", "a"], [1.0, 1.0, 1.0, 1.0], [1.0, 1.0, 1.0, 1.0]'],
  clincom: ['-1, [], [], []', `4, ["a", "a", "a", "a"], [${'1.0, '.repeat(7)}1.0], [${'1.0, '.repeat(7)}1.0]`],
  polynom: ['-1, "a", []', `6, "a", [${'1.0, '.repeat(6)}1.0]`],
  cpolynom: ['-1, "a", []', `6, "a", [${'1.0, '.repeat(13)}1.0]`],
  window: ['"a", "b", 99, {i: 1n}'],
  mplex: ['"a", "b", 1, -2'],
};

const BAD_EDITS = [
  ...['""', '"INDEX"', '"x"', '"a|b"', '"a\\nb"', '"absent/m"', '"x/m/n"'].flatMap((name) => [
    `gd_add_string(${name}, "s", 0)`,
    `gd_add_alias(${name}, "x", 0)`,
    `gd_rename("k", ${name}, 0)`,
  ]),
  ...['""', '"m"', '"a/b"', '"a.b"'].flatMap((name) => [
    `gd_madd_string("x", ${name}, "s")`,
    `gd_madd_alias("x", ${name}, "k")`,
  ]),
  'gd_madd_string("x/m", "n", "s")',
  'gd_madd_alias("x/m", "n", "k")',
  'gd_madd_spec("n STRING s", "x/m")',
  'gd_madd_spec("n RAW UINT8 1", "x")',
  'gd_madd({field: "n", field_type: GD_RAW_ENTRY, data_type: GD_UINT8, spf: 1}, "x")',
  'gd_add_spec("y", 0)',
  'gd_add_spec("y NONSENSE 1", 0)',
  'gd_add_spec("y STRING \\"open", 0)',
  'gd_add_spec("/ENDIAN big", 0)',
  'gd_alter_spec("x PHASE", 0)',
  'gd_alter_spec("x STRING s", 0)',
  'gd_alter_spec("x \\"open", 0)',
  'gd_malter_spec("absent STRING s", "x", 0)',
  'gd_malter_spec("m PHASE x 1", "x", 0)',
  'gd_add_const("y", 3, GD_UINT8, UINT8[1], 0)',
  'gd_add_carray("y", GD_NULL, 1, GD_UINT8, UINT8[1], 0)',
  'gd_alter_const("k", 3)',
  'gd_alter_carray("list", 3, 1)',
  'gd_get_constant("k", 3)',
  'gd_constants(3)',
  'gd_carrays(3)',
  'gd_entry_list(null, 99, 0)',
  'gd_nentries(null, 99, 0)',
  'gd_entry_list("x/m", 0, 0)',
  'gd_nentries("x/m", 0, 0)',
  'gd_mconstants("x/m", GD_INT8)',
  'gd_mcarrays("x/m", GD_INT8)',
  'gd_mstrings("x/m")',
  'gd_msarrays("x/m")',
  'gd_constants(GD_NULL)',
  'gd_match_entries(null, GD_ALL_FRAGMENTS, 99, 0)',
  'gd_get_carray("list", 3)',
  'gd_put_constant("k", 3, hex"000000")',
  'gd_put_carray("x", GD_UINT8, UINT8[1])',
  'gd_put_sarray("x", ["p"])',
  'gd_put_sarray_slice("x", 0, 1, ["p"])',
  'gd_add({field: "y", field_type: 99})',
  'gd_add({field: "y", field_type: GD_INDEX_ENTRY})',
  'gd_add({field: "y", field_type: GD_LINCOM_ENTRY, n_fields: 0, in_fields: [], m: [], b: []})',
  'gd_add({field: "y", field_type: GD_POLYNOM_ENTRY, poly_ord: 0, in_fields: ["x"], a: [1.0]})',
  'gd_alter_spec("", 0)',
  'gd_malter_spec("", "x", 0)',
  'gd_fragment_namespace(1, "..a")',
  'gd_add_bit("y", "a", 0, 0, 0)',
  'gd_add_lincom("y", 0, [], [], [], 0)',
  'gd_add_polynom("y", 0, "a", [1.0], 0)',
  'gd_add_mplex("y", "a", "b", 1, -1, 0)',
  'gd_put_carray_slice("list", 1, 2, GD_UINT8, UINT8[1, 2])',
  'gd_put_sarray_slice("words", 1, 2, ["p", "q"])',
  'gd_get_sarray_slice("words", 1, 2)',
  'gd_get_carray_slice("list", 2, 1, GD_UINT8)',
  'gd_add_string("y", "s", 1)',
  'gd_add_string("Py", "s", 1)',
  'gd_add_string("yS", "s", 1)',
  'gd_add_phase("PyS", "x", 1, 1)',
  'gd_add_multiply("PyS", "PvS", "x", 1)',
  'gd_add_lincom("PyS", 1, ["x"], [1.0], [0.0], 1)',
  'gd_add_alias("y", "PvS", 1)',
  'gd_add_alias("PyS", "x", 1)',
  'gd_alter_phase("PvS", "x", 1)',
  'gd_rename("PvS", "w", 0)',
  'gd_move("PkS", 0, 0)',
  'gd_alter_affixes(0, "P", null)',
  'gd_alter_affixes(1, "", "")',
  'gd_alter_affixes(1, "a|", null)',
  'gd_alter_affixes(1, null, "a/")',
  'gd_fragment_namespace(0, "n")',
  'gd_fragment_namespace(1, "a|")',
  'gd_uninclude(0, 0)',
  'gd_parent_fragment(0)',
  'gd_include("absent", 0, 0)',
  'gd_include_affix("other", 0, "a|", null, GD_CREAT)',
  'gd_include_ns("other", 0, "a|", GD_CREAT)',
  'gd_alter_encoding(GD_AUTO_ENCODED, 0, 0)',
  'gd_alter_encoding(GD_ENC_UNSUPPORTED, 0, 1)',
  'gd_alter_endianness(0, 0, 0)',
  'gd_alter_endianness(GD_BIG_ENDIAN | GD_LITTLE_ENDIAN, 0, 0)',
  'gd_alter_frameoffset(-1, 0, 0)',
  'gd_alter_protection(4, 0)',
  'gd_alter_protection(-1, 0)',
  'gd_dirfile_standards(11)',
  'gd_dirfile_standards(-4)',
  'gd_seek("x", 0, 0, 3)',
  'gd_seek("x", 0, 0, GD_SEEK_END)',
  'gd_getdata("x.q", 0, 0, 0, 1, GD_UINT8)',
  'gd_getdata("x", 0, 0, 0, 1, GD_STRING)',
];

function* wrongValues() {
  for (const [functions, list] of Object.entries(BAD_VALUES)) {
    const kind = KINDS.find((entry) => entry.functions === functions);
    const line = kind ? kind.line(...kind.parts.map(([first]) => first)) : 'RAW UINT8 1';
    for (const args of list) {
      const steps = [
        `gd_add_${functions}("y", ${args}, 0)`,
        kind
          ? [`gd_madd_${functions}("x", "y", ${args})`, `gd_alter_${functions}("x", ${args})`]
          : `gd_alter_raw("x", ${args}, 0)`,
      ].flat();
      for (const step of steps) {
        if (step !== 'gd_alter_raw("x", GD_UINT8, 0, 0)')
          yield {
            name: `${step} is refused`,
            spec: SPEC,
            refused: true,
            steps: [format('/ENCODING none', `x ${line}`), OPEN_TO_WRITE, step, EVERYTHING, ask('entry', 'x')],
          };
      }
    }
  }
  for (const step of BAD_EDITS) {
    const lines = { k: 'k CONST UINT8 1', list: 'list CARRAY UINT8 1 2', words: 'words SARRAY a b' };
    const hasPart = /P\w+S|, 1\)$|\(1,|"x(\/m)?", 1,/.test(step);
    const scalars = Object.entries(lines).filter(
      ([name]) =>
        step.includes(`"${name}"`) ||
        (name === 'k' && /PkS|affixes|constants/.test(step)) ||
        (name === 'list' && /carrays/.test(step)),
    );
    yield {
      name: `${step} is refused`,
      spec: SPEC,
      refused: true,
      steps: [
        format(
          'x PHASE INDEX 1',
          'x/m PHASE INDEX 2',
          'i PHASE x 1',
          scalars.map(([, line]) => line),
          hasPart && '/INCLUDE part P S',
        ),
        hasPart ? file('part', 'v PHASE INDEX 1', 'k PHASE INDEX 1') : [],
        OPEN_TO_WRITE,
        EVERYTHING,
        step,
        EVERYTHING,
      ],
    };
  }
}

export default function* cases() {
  yield* forbiddenEdits();
  yield* wrongTargets();
  yield* wrongValues();
}
