// Every list and count of entries and of scalars' values, fresh and after an edit.
import { SCALARS } from '../entries.mjs';
import { ask, file, format, OPEN, OPEN_TO_WRITE, product, quoted, range } from '../steps.mjs';
import { DERIVED } from '../vectors.mjs';

const spec = 'gd_entry_list(3) DESCRIPTION';
const kindOf = (line) => line.split(' ')[0];
const FLAGS = ['0', 'GD_ENTRIES_HIDDEN', 'GD_ENTRIES_NOALIAS', 'GD_ENTRIES_HIDDEN | GD_ENTRIES_NOALIAS'];
const listed = (parent, type, flags = 0) => [
  `gd_entry_list(${parent}, ${type}, ${flags})`,
  `gd_nentries(${parent}, ${type}, ${flags})`,
];

/** A field, a hidden one and an alias; and the same again below `p`. */
const threeOf = (line) =>
  ['', 'p/'].map((parent) => [`${parent}x ${line}`, `${parent}h ${line}`, `/HIDDEN ${parent}h`, `/ALIAS ${parent}o x`]);

function* byKind() {
  const lines = new Map([...Object.values(DERIVED), ...Object.values(SCALARS)].map((line) => [kindOf(line), line]));
  const kinds = ['RAW', 'INDEX', ...lines.keys()];
  yield {
    name: 'the lists of each kind are kept apart',
    spec,
    steps: [
      format(
        'p RAW UINT8 1',
        [...lines].map(([kind, line]) => `x${kind} ${line}`),
      ),
      OPEN,
      [...kinds, ...kinds.toReversed()].map((kind) => `gd_field_list_by_type(GD_${kind}_ENTRY)`),
    ],
  };
  for (const [kind, line] of lines) {
    const type = `GD_${kind}_ENTRY`;
    yield {
      name: `${kind} entries are listed and counted`,
      spec,
      steps: [
        format('p RAW UINT8 1', threeOf(line)),
        OPEN,
        ['null', '"p"'].map((parent) => [
          FLAGS.map((flags) => listed(parent, type, flags)),
          ['GD_VECTOR_ENTRIES', 'GD_SCALAR_ENTRIES', 'GD_ALIAS_ENTRIES', 'GD_RAW_ENTRY', 'GD_INDEX_ENTRY'].map(
            (group) => listed(parent, group),
          ),
        ]),
        [
          `gd_field_list_by_type(${type})`,
          `gd_nfields_by_type(${type})`,
          `gd_mfield_list_by_type("p", ${type})`,
          `gd_nmfields_by_type("p", ${type})`,
        ],
        [
          'gd_vector_list()',
          'gd_nvectors()',
          'gd_nfields()',
          ask('mvector_list nmvectors nmfields mfield_list', 'p'),
          ask('entry_type native_type array_len', 'x'),
        ],
      ],
    };
  }
}

const VALUES = (parent) =>
  parent
    ? ['gd_mconstants("p", GD_FLOAT32)', 'gd_mcarrays("p", GD_INT16)', 'gd_mstrings("p")', 'gd_msarrays("p")']
    : ['gd_constants(GD_FLOAT32)', 'gd_carrays(GD_INT16)', 'gd_strings()', 'gd_sarrays()'];

const scalars = (parent) =>
  [
    'k1 CONST UINT8 1',
    'k2 CONST FLOAT64 2.5',
    'l1 CARRAY UINT8 1 2',
    'l2 CARRAY FLOAT64 3 4 5',
    's1 STRING one',
    's2 STRING two',
    'w1 SARRAY a b',
    'w2 SARRAY c d e',
  ].map((line) => parent + line);

function* values() {
  for (const parent of ['', 'p/']) {
    const where = parent ? 'metafields' : 'fields';
    const start = (...more) => format('p RAW UINT8 1', scalars(parent), more);
    const each = (name, steps) => ({
      name: `the values of scalar ${where}, ${name}`,
      spec: 'gd_constants(3) DESCRIPTION',
      steps,
    });
    const many = range(23).flatMap((at) =>
      [`k CONST UINT8 ${at}`, `l CARRAY UINT8 ${at} 1`, `s STRING ${at}`, `w SARRAY ${at} b`].map(
        (line) => parent + line.replace(' ', `${at} `),
      ),
    );
    yield each('when there are many', [format('p RAW UINT8 1', many), OPEN, VALUES(parent)]);
    yield each('when there are none', [format('p RAW UINT8 1'), OPEN, VALUES(parent)]);
    yield each('all at once', [
      start(),
      OPEN,
      VALUES(parent),
      VALUES(parent && 'p/').map((step) => step.replace(/GD_\w+/, 'GD_COMPLEX128')),
      VALUES(!parent),
    ]);
    yield each('with hidden ones and aliases', [
      start(
        ['k', 'l', 's', 'w'].map((kind) => [`/HIDDEN ${parent}${kind}1`, `/ALIAS ${parent}${kind}3 ${parent}${kind}2`]),
      ),
      OPEN,
      VALUES(parent),
    ]);
    for (const step of [
      `gd_put_string("${parent}s1", "new")`,
      `gd_put_sarray_slice("${parent}w2", 1, 1, ["new"])`,
      `gd_put_constant("${parent}k1", GD_UINT8, UINT8[9])`,
      `gd_add_spec("${parent}s3 STRING new", 0)`,
      `gd_add_string("${parent}s3", "new", 0)`,
      `gd_add_alias("${parent}s3", "${parent}s1", 0)`,
      `gd_add_sarray("${parent}w3", 1, ["new"], 0)`,
      `gd_add_const("${parent}k3", GD_UINT8, GD_UINT8, UINT8[9], 0)`,
      `gd_add({field: "${parent}s3", field_type: GD_STRING_ENTRY})`,
      `gd_alter_spec("${parent}s1 STRING new", 0)`,
      `gd_alter_sarray("${parent}w1", 1)`,
      `gd_delete("${parent}s1", 0)`,
      `gd_rename("${parent}s1", "s9", 0)`,
      `gd_hide("${parent}s1")`,
    ]) {
      const look = [VALUES(parent), listed(parent ? '"p"' : 'null', 'GD_STRING_ENTRY')];
      yield each(`after ${step}`, [start(), OPEN_TO_WRITE, look, step, look]);
    }
  }
}

function* patterns() {
  const dirfile = [
    format(
      'temp1 RAW UINT8 1',
      'Temp22 PHASE temp1 1',
      'temp1/units STRING K',
      '/ALIAS t temp1',
      '/HIDDEN Temp22',
      '/INCLUDE part',
    ),
    file('part', 'a+b CONST UINT8 1', '°C STRING s'),
    OPEN,
  ];
  const match = (pattern, flags, fragment = 'GD_ALL_FRAGMENTS', type = 'GD_ALL_ENTRIES') =>
    `gd_match_entries(${pattern && quoted(pattern)}, ${fragment}, ${type}, ${flags})`;
  for (const syntax of [
    '',
    ' | GD_REGEX_EXTENDED',
    ' | GD_REGEX_PCRE',
    ' | GD_REGEX_PCRE | GD_REGEX_EXTENDED',
    ' | GD_REGEX_PCRE | GD_REGEX_JAVASCRIPT',
    ' | GD_REGEX_PCRE | GD_REGEX_UNICODE',
  ]) {
    const flags = `GD_ENTRIES_HIDDEN${syntax}`;
    const wanted = syntax.includes('PCRE') ? ['^t e', '^\\u0074$', '^.C$'] : [];
    yield {
      name: `names are matched with ${flags}`,
      spec: 'gd_match_entries(3) DESCRIPTION',
      steps: [
        dirfile,
        ['^temp', '2$', 'a+b', 'none', '[', ...wanted].map((pattern) => match(pattern, flags)),
        match('^temp', `${flags} | GD_REGEX_ICASE`),
      ],
    };
  }
  yield {
    name: 'names are matched by fragment and type',
    spec: 'gd_match_entries(3) DESCRIPTION',
    steps: [
      dirfile,
      product([0, 1], ['GD_ALL_ENTRIES', 'GD_SCALAR_ENTRIES', 'GD_RAW_ENTRY'], FLAGS.slice(0, 3)).map(
        ([fragment, type, flags]) => match(null, flags, fragment, type),
      ),
    ],
  };
}

export default function* cases() {
  yield* byKind();
  yield* values();
  yield* patterns();
  yield {
    name: 'a list of exactly 11 fields is made, and the dirfile is closed',
    tag: 'sequels',
    spec: 'gd_entry_list(3) DESCRIPTION',
    steps: [format(range(10).map((at) => `f${at} STRING s`)), OPEN, 'gd_field_list()', 'gd_strings()', 'gd_close()'],
  };
}
