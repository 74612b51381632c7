// Each edit against all that GetData remembers: lists, values of scalars, flags, and the Versions that fit.
import { NAMED_MEMBERS, PARAMETERS } from '../editing-fields/adding.mjs';
import { dirfileFor, lookAt, SCALARS, VECTORS } from '../entries.mjs';
import { PARAMETRISED, withScalars } from '../format-syntax/grammar.mjs';
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import { ask, file, format, lookTwice, OPEN, OPEN_TO_WRITE, product, quoted, range, read } from '../steps.mjs';

const LISTS = {
  '': [
    'gd_field_list()',
    'gd_nfields()',
    'gd_vector_list()',
    'gd_constants(GD_INT16)',
    'gd_carrays(GD_INT16)',
    'gd_strings()',
    'gd_sarrays()',
  ],
  'p/': [
    ask('mfield_list nmfields mvector_list mstrings msarrays', 'p'),
    'gd_mconstants("p", GD_INT16)',
    'gd_mcarrays("p", GD_INT16)',
  ],
};

function* lists() {
  const ADDED = {
    CONST: 'GD_INT16, GD_INT16, INT16[9]',
    CARRAY: 'GD_INT16, 2, GD_INT16, INT16[8, 9]',
    STRING: '"new"',
    SARRAY: '1, ["new"]',
  };
  for (const [[kind, line], [parent, look]] of product(
    Object.entries({ ...SCALARS, PHASE: 'PHASE INDEX 1' }),
    Object.entries(LISTS),
  )) {
    const x = quoted(`${parent}x`);
    const add = (what, rest) => (parent ? `gd_madd_${what}("p", "y", ${rest})` : `gd_add_${what}("y", ${rest}, 0)`);
    for (const step of [
      add('alias', x),
      add(kind.toLowerCase(), ADDED[kind] ?? '"INDEX", 2'),
      `gd_add_spec(${quoted(`${parent}y ${line}`)}, 0)`,
      `gd_hide(${x})`,
      `gd_unhide("${parent}h")`,
      `gd_delete(${x}, 0)`,
      // After renaming a metafield, GetData lists freed memory.
      ...(parent ? [] : [`gd_rename(${x}, "y", 0)`]),
    ])
      yield {
        name: `the lists around the ${kind} ${parent}x follow ${step}`,
        spec: 'gd_entry_list(3) DESCRIPTION',
        steps: [
          format('p PHASE INDEX 0', `${parent}x ${line}`, `${parent}h ${line}`, `/HIDDEN ${parent}h`),
          OPEN_TO_WRITE,
          look,
          step,
          look,
        ],
      };
  }
  for (const order of ['abcd', 'dcba', 'cadb', 'bdac', 'ba'])
    yield {
      name: `metafields made in the order ${order} go with their parent`,
      spec: 'gd_delete(3) DESCRIPTION',
      steps: [
        format(
          'p STRING s',

          [...order].map((name) => `p/${name} STRING s`),
        ),
        OPEN_TO_WRITE,
        'gd_delete("p", GD_DEL_META)',
        lookTwice(EVERYTHING),
      ],
    };
}

function* versions() {
  const first = (kind) => kind.parts.map(([value]) => value).join(', ');
  for (const [lines, step] of [
    // GetData overlooks complex parameters here, and hiding, deleting and protecting.
    ...VECTORS.filter(({ functions }) => functions !== 'clincom').map((kind) => [
      [],
      `gd_add_${kind.functions}("y", ${first(kind)}, 0)`,
    ]),
    ...['GD_INT8', 'GD_UINT64', 'GD_COMPLEX64'].map((type) => [[], `gd_alter_raw("a", ${type}, 0, 0)`]),
    [['x BIT a 1'], 'gd_alter_bit("x", null, 1, 2)'],
    [['x BIT a 1 2'], 'gd_alter_bit("x", null, 1, 1)'],
    ...[
      'gd_add_alias("o", "a", 0)',
      'gd_add_spec("y PHASE a 1", 0)',
      'gd_madd_string("a", "m", "s")',
      'gd_rename("a", "a b", 0)',
      'gd_include("part", 0, 0)',
      'gd_include_affix("part", 0, "P", null, 0)',
      'gd_include_ns("part", 0, "n", 0)',
      'gd_alter_frameoffset(2, 0, 0)',
      'gd_alter_endianness(GD_BIG_ENDIAN, 0, 0)',
      ...['TEXT', 'GZIP', 'BZIP2'].map((name) => `gd_alter_encoding(GD_${name}_ENCODED, 0, 0)`),
    ].map((edit) => [[], edit]),
  ])
    yield {
      name: `the earliest Version follows ${step}`,
      spec: 'gd_dirfile_standards(3) DESCRIPTION',
      steps: [
        format('a RAW UINT8 1', lines),
        file('part', 'b RAW UINT8 1'),
        OPEN_TO_WRITE,
        'gd_dirfile_standards(GD_VERSION_LATEST)',
        step,
        'gd_dirfile_standards(GD_VERSION_EARLIEST)',
      ],
    };
}

function* flags() {
  for (const { label, kind, parts, line, members } of VECTORS.filter(({ functions }) => !functions.endsWith('89'))) {
    const first = parts.map(([value]) => value);
    const own = members(...first);
    const hidden = own.includes('flags:') ? `${own} | GD_EN_HIDDEN` : `${own}, flags: GD_EN_HIDDEN`;
    yield {
      name: `gd_add hides a new ${label}`,
      spec: 'gd_add(3) DESCRIPTION',
      steps: [
        dirfileFor([line(...first)]),
        OPEN_TO_WRITE,
        `gd_add({field: "x", field_type: GD_${kind}_ENTRY, ${hidden}})`,
        lookTwice(ask('hidden', 'x')),
      ],
      outcome: dirfileFor([line(...first)], `x ${line(...first)}`, '/HIDDEN x'),
    };
  }
  for (const [kind, line] of Object.entries(PARAMETRISED)) {
    const { line: named, scalars = [] } = withScalars(line, 'CONST');
    for (const [at, scalar] of scalars.entries())
      yield {
        name: `${kind} waits for its scalar number ${at + 1}`,
        spec: 'gd_entry(3) DESCRIPTION',
        steps: [
          dirfileFor([line], scalars.toSpliced(at, 1), `x ${named}`),
          OPEN_TO_WRITE,
          ask('entry_type validate', 'x'),
          'gd_hide("x")',
          `gd_add_spec("${scalar}", 0)`,
          lookAt('x', line),
        ],
      };
    for (const [at, scalar] of scalars.entries())
      yield {
        name: `${kind} is looked at before its scalar number ${at + 1} exists`,
        spec: 'gd_entry(3) DESCRIPTION',
        steps: [
          dirfileFor([line], scalars.toSpliced(at, 1), `x ${named}`),
          OPEN_TO_WRITE,
          ask('entry', 'x'),
          `gd_add_spec("${scalar}", 0)`,
          lookAt('x', line),
        ],
      };
  }
}

function* fewerParameters() {
  const lincom = (count) =>
    `LINCOM ${count} ${range(count)
      .map((at) => `${'abc'[at]} k<${at}> k<${2 - at}>`)
      .join(' ')}`;
  const polynom = (order) =>
    `POLYNOM c ${range(order + 1)
      .map((at) => `k<${at % 3}>`)
      .join(' ')}`;
  for (const [from, to, step] of [
    ...[
      [3, 2],
      [3, 1],
      [2, 1],
    ].flatMap(([more, fewer]) =>
      [`gd_alter_lincom("x", ${fewer}, null, null, null)`, `gd_alter_spec("x ${lincom(fewer)}", 0)`].map((edit) => [
        lincom(more),
        lincom(fewer),
        edit,
      ]),
    ),
    ...[
      [5, 4],
      [4, 1],
      [2, 1],
    ].flatMap(([more, fewer]) =>
      [`gd_alter_polynom("x", ${fewer}, null, null)`, `gd_alter_spec("x ${polynom(fewer)}", 0)`].map((edit) => [
        polynom(more),
        polynom(fewer),
        edit,
      ]),
    ),
  ])
    yield {
      name: `${step.split('(')[0]} cuts ${from} down to ${to}`,
      spec: 'gd_alter_bit(3) DESCRIPTION',
      steps: [dirfileFor([from], PARAMETERS, `x ${from}`), OPEN_TO_WRITE, step, lookTwice(lookAt('x', to))],
      outcome: dirfileFor([from], PARAMETERS, `x ${to}`),
    };
  for (const line of Object.keys(NAMED_MEMBERS))
    yield {
      name: `deleting with GD_DEL_DEREF gives numbers to the unread ${line}`,
      spec: 'gd_delete(3) DESCRIPTION',
      steps: [
        dirfileFor([line], PARAMETERS, `x ${line}`),
        OPEN_TO_WRITE,
        ['j', 'k'].map((name) => `gd_delete("${name}", GD_DEL_DEREF)`),
        lookTwice(read('x')),
      ],
    };
}

function* trailingWords() {
  for (const line of [
    'POLYNOM a 1 1 1 1 1 1',
    'LINCOM 3 a 2 5 b 3 7 c 16 1',
    'BIT a 1 2',
    'PHASE a 2',
    'RECIP b 12',
    'MULTIPLY a b',
    'MPLEX a b 1 5',
    'WINDOW a b GT 1',
    'CONST UINT8 1',
  ])
    yield {
      name: `words after ${line} are passed over`,
      spec: 'dirfile-format(5) FIELD SPECIFICATION LINES',
      steps: [dirfileFor([line], `x ${line} 4 4`), OPEN, lookAt('x', line)],
    };
}

export default function* cases() {
  yield* lists();
  yield* versions();
  yield* flags();
  yield* fewerParameters();
  yield* trailingWords();
}
