// An edit in one of several fragments that differ in every setting, so that a neighbour's setting would show.
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import {
  ask,
  data,
  file,
  FILES,
  format,
  lookTwice,
  open,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  range,
  read,
  REOPEN,
} from '../steps.mjs';

const VALUES = [1, 2, 300, 4, 5, 6];
const SETTINGS = {
  plain: [],
  'big-endian': ['/ENDIAN big'],
  text: ['/ENCODING text'],
  'big-endian text': ['/ENCODING text', '/ENDIAN big'],
  'big-endian gzip': ['/ENCODING gzip', '/ENDIAN big'],
  'big-endian sie': ['/ENCODING sie', '/ENDIAN big'],
  later: ['/FRAMEOFFSET 1'],
  protected: ['/PROTECT data'],
};

/** The fragments `one` and `two`, and then a third that has the settings of the first. */
const trio = (one, two, lines) => [
  format(
    '/ENCODING none',
    'k STRING s',
    ['one', 'two', 'three'].map((name) => `/INCLUDE ${name}`),
  ),
  file('one', one, lines),
  file('two', two),
  file('three', one),
  OPEN_TO_WRITE,
];

function* moves() {
  for (const [[from, one], [to, two], type] of product(Object.entries(SETTINGS), Object.entries(SETTINGS), [
    'INT16',
    'UINT8',
  ])) {
    if (from === 'protected' || (type === 'UINT8' && from !== 'plain' && to !== 'plain')) continue;
    const values = VALUES.map((value) => value % 200);
    yield {
      name: `${type} is moved from a ${from} fragment to a ${to} one beside it`,
      spec: 'gd_move(3) DESCRIPTION',
      refused: to === 'protected' && from !== 'plain',
      steps: [
        trio(one, two, `x RAW ${type} 2`),
        put('x', type, 2, values),
        'gd_flush(null)',
        'gd_move("x", 2, GD_REN_DATA)',
        lookTwice(read('x', type, 2, 9)),
        FILES,
      ],
      outcome: to === 'protected' ? undefined : [format(`x RAW ${type} 2`), data('x', type, [0, 0, ...values])],
    };
  }
}

const RECODINGS = [
  'gd_alter_encoding(GD_TEXT_ENCODED, AT, 1)',
  'gd_alter_encoding(GD_SIE_ENCODED, AT, 1)',
  'gd_alter_endianness(GD_BIG_ENDIAN, AT, 1)',
  'gd_alter_frameoffset(1, AT, 1)',
];

function* recodings() {
  // Entries are kept in the order of their names, so each of the middle fragment has a neighbour from another.
  const start = (...more) => [
    format('/ENCODING none', '/INCLUDE sub/one', '/INCLUDE two', '/INCLUDE far/three'),
    file('sub/one', '/ENCODING text', '/FRAMEOFFSET 2', 'a RAW UINT8 1', 'c RAW UINT8 1'),
    file('two', 'b RAW INT16 1', 'd RAW INT8 1', 'f RAW INT32 1'),
    file('far/three', '/ENCODING sie', '/ENDIAN big', '/FRAMEOFFSET 3', 'e RAW UINT8 1', 'g CONST UINT8 1'),
    Object.entries({ b: 'INT16', d: 'INT8', f: 'INT32' }).map(([name, type]) => data(name, type, range(4, 1))),
    more,
    OPEN_TO_WRITE,
  ];
  const look = (names) => names.map((name) => read(name, 'INT32', 1, 5));
  for (const step of RECODINGS.map((text) => text.replace('AT', 2))) {
    const spec = `${step.split('(')[0]}(3) DESCRIPTION`;
    yield {
      name: `${step} between unlike fragments`,
      spec,
      steps: [start(), look(['b', 'd']), step, lookTwice(look(['b', 'd', 'f'])), FILES],
    };
    for (const lost of ['b', 'f'])
      yield {
        name: `${step} changes nothing when the file of ${lost} cannot be read`,
        spec,
        refused: true,
        steps: [
          start(`remove("d/${lost}")`, file(`${lost}/inside`)),
          step,
          lookTwice(look(['b', 'd', 'f'].filter((name) => name !== lost)), 'gd_endianness(2)', 'gd_frameoffset(2)'),
          FILES,
        ],
      };
  }
  for (const [text, level] of product(RECODINGS, ['format', 'data']))
    yield {
      name: `${text.replace('AT', 'GD_ALL_FRAGMENTS')} stops at PROTECT ${level}`,
      spec: `${text.split('(')[0]}(3) RETURN VALUE`,
      refused: true,
      steps: [
        format('/INCLUDE part', `/PROTECT ${level}`, 'a RAW INT16 1'),
        file('part', 'b RAW INT16 1'),
        ['a', 'b'].map((name) => data(name, 'INT16', [1, 2])),
        OPEN_TO_WRITE,
        text.replace('AT', 'GD_ALL_FRAGMENTS'),
        'bytes("d/b", GD_INT16)',
        'gd_frameoffset(1)',
        'gd_endianness(1)',
      ],
    };
  for (const names of [['A'], ['b'], ['A', 'c']])
    yield {
      name: `the encoding of a middle fragment is found by the file of ${names.join(' and ')}`,
      spec: 'gd_encoding(3) DESCRIPTION',
      steps: [
        format('/INCLUDE sub/one', '/INCLUDE two'),
        file('sub/one', 'A RAW UINT8 1', 'b RAW UINT8 1', 'c RAW UINT8 1'),
        file('two', 'B RAW UINT8 1', 'd RAW UINT8 1'),
        names.map((name) => file(`sub/${name}.txt`, '1')),
        data('d', 'UINT8', [1]),
        OPEN,
        'gd_encoding(1)',
        'gd_encoding(2)',
      ],
    };
}

const EDITS = [
  'gd_metaflush()',
  'gd_hide("b")',
  'gd_unhide("h")',
  'gd_unhide("b")',
  'gd_rename("b", "new", 0)',
  'gd_delete("b", 0)',
  'gd_put_string("b", "new")',
  'gd_add_alias("o", "b", 1)',
  'gd_alter_protection(GD_PROTECT_DATA, 1)',
  'gd_alter_frameoffset(1, 1, 0)',
  'gd_rewrite_fragment(1)',
];

function* sparedFiles() {
  const start = [
    format('# kept', 'a STRING s', '/INCLUDE sub/one', '/INCLUDE two'),
    file('sub/one', 'b STRING s', 'h STRING s', '/HIDDEN h'),
    file('two', '# kept', 'c STRING s'),
  ];
  for (const step of EDITS) {
    yield {
      name: `${step} rewrites no other fragment, and is no desync`,
      spec: 'gd_metaflush(3) DESCRIPTION',
      steps: [
        start,
        OPEN_TO_WRITE,
        step,
        'gd_metaflush()',
        ['0', 'GD_DESYNC_PATHCHECK'].map((flags) => `gd_desync(${flags})`),
        REOPEN,
        EVERYTHING,
        'gd_field_list()',
        ['format', 'two'].map((name) => `bytes("d/${name}")`),
      ],
    };
  }
  yield {
    name: 'a fragment that was flushed is not written again',
    spec: 'gd_metaflush(3) DESCRIPTION',
    steps: [
      start,
      OPEN_TO_WRITE,
      'gd_hide("b")',
      'gd_metaflush()',
      file('sub/one', '# new'),
      'gd_close()',
      'bytes("d/sub/one")',
    ],
  };
  for (const [flags, change] of [
    ['GD_RDWR', 'GD_PRETTY_PRINT, 0'],
    ['GD_RDWR | GD_PRETTY_PRINT', '0, GD_PRETTY_PRINT'],
    ['GD_RDONLY | GD_PRETTY_PRINT', 'GD_RDWR, 0'],
    ['GD_RDWR | GD_IGNORE_DUPS', '0, GD_RDWR'],
  ])
    yield {
      name: `a reopen by gd_desync keeps ${flags} after gd_flags(${change})`,
      spec: 'gd_desync(3) DESCRIPTION',
      steps: [
        start,
        open(flags),
        `gd_flags(${change})`,
        'gd_hide("a")',
        file('two', 'd STRING s'),
        'gd_desync(GD_DESYNC_REOPEN)',
        'gd_flags(0, 0)',
        'gd_hide("d")',
      ],
    };
}

function* references() {
  const nest = (one, two = []) => [
    format('/ENCODING none', 'a STRING s', '/INCLUDE one', '/INCLUDE side'),
    file('one', '/INCLUDE two', one),
    file('two', two),
    file('side'),
    file('new', 'z RAW UINT8 1', 'y RAW UINT8 1'),
    OPEN_TO_WRITE,
  ];
  const LINES = {
    nothing: [],
    'a RAW field': ['m RAW UINT8 1'],
    'two RAW fields': ['n RAW UINT8 1', 'm RAW UINT8 1'],
  };
  const STEPS = [
    ...[1, 2, 3].flatMap((at) => [
      [`gd_add_raw("z", GD_UINT8, 1, ${at})`, `gd_add_raw("y", GD_UINT8, 1, ${at})`],
      [`gd_include("new", ${at}, 0)`],
    ]),
    ['gd_rewrite_fragment(GD_ALL_FRAGMENTS)'],
  ];
  for (const [[what, lines], steps] of product(Object.entries(LINES), STEPS))
    yield {
      name: `the reference after ${steps[0]}, beside ${what}`,
      spec: 'gd_reference(3) DESCRIPTION',
      steps: [nest(lines), steps, lookTwice('gd_reference(null)')],
    };
  for (const others of [['A RAW UINT8 1'], ['A RAW UINT8 1', 'B RAW UINT8 1'], ['z RAW UINT8 1']])
    for (const step of ['gd_delete("m", 0)', 'gd_rename("m", "q", 0)'])
      yield {
        name: `the stated reference after ${step}, above ${others.join(' and ')}`,
        spec: 'gd_delete(3) DESCRIPTION',
        steps: [nest(['m RAW UINT8 1', '/REFERENCE m'], others), step, lookTwice('gd_reference(null)')],
      };
}

function* leaving() {
  const start = [
    format(
      '/ENCODING gzip',
      'j CONST UINT8 1',
      'p PHASE INDEX k',
      'w RAW UINT8 1',
      '/INCLUDE sub/one',
      '/INCLUDE last',
    ),
    file('sub/one', 'A RAW UINT8 1', 'k CONST UINT8 2', '/INCLUDE deep/two'),
    file('sub/deep/two', 'y RAW UINT8 1'),
    file('last', 'B STRING s', 'z STRING s'),
    OPEN_TO_WRITE,
  ];
  for (const isDeleted of [0, 1])
    yield {
      name: `what was written goes with a fragment that is unincluded${isDeleted ? ' and deleted' : ''}`,
      spec: 'gd_uninclude(3) DESCRIPTION',
      steps: [
        start,
        ['A', 'y', 'w'].map((name) => put(name, 'UINT8', 0, [1, 2])),
        'gd_put_constant("k", GD_UINT8, UINT8[3])',
        read('p'),
        'gd_constants(GD_UINT8)',
        `gd_uninclude(1, ${isDeleted})`,
        read('p'),
        'gd_constants(GD_UINT8)',
        ['B', 'z', 'j'].map((name) => ask('fragment_index', name)),
        ['sub', 'sub/deep'].map((name) => `files("d/${name}")`),
        isDeleted ? [] : ['gd_include("sub/one", 0, 0)', 'gd_get_constant("k", GD_UINT8)', read('A'), read('y')],
      ],
    };
  for (const names of ['bdf', 'Ade', 'b', 'fgh', 'ABd'])
    yield {
      name: `a failed include takes back its fields ${[...names].join(', ')}`,
      spec: 'gd_include(3) RETURN VALUE',
      refused: true,
      steps: [
        format(['C', 'a', 'c', 'cc', 'ccc', 'i', 'j', 'longer'].map((name) => `${name} STRING s`)),
        file(
          'part',
          [...names, 'dd', 'dddd'].map((name) => `${name} STRING s`),
          'bad',
        ),
        OPEN_TO_WRITE,
        'gd_include("part", 0, 0)',
        EVERYTHING,
      ],
    };
  for (const [names, after] of product([['m'], ['nn', 'm'], ['m', 'nnnn', 'ooo']], ['between', 'longer_than_all']))
    yield {
      name: `the metafields ${names.join(', ')} go with their parent, beside ${after}`,
      spec: 'gd_delete(3) DESCRIPTION',
      steps: [
        format(
          'parent STRING s',
          names.map((name) => `parent/${name} STRING s`),
          [after, 'parent_zz', 'parent_z', 'parent_zzz'].map((name) => `${name} STRING s`),
        ),
        OPEN_TO_WRITE,
        'gd_delete("parent", GD_DEL_META)',
        lookTwice(EVERYTHING),
      ],
    };
}

export default function* cases() {
  yield* moves();
  yield* recodings();
  yield* sparedFiles();
  yield* references();
  yield* leaving();
}
