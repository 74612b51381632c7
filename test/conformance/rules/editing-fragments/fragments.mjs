// Including and unincluding, each setting of a fragment, opening flags, and writing for each Standards Version.
import { dirfileFor, lookAt, SCALARS } from '../entries.mjs';
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import {
  ask,
  data,
  encodingFlag,
  ENCODINGS,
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
  TYPES,
  VERSIONS,
} from '../steps.mjs';
import { DERIVED } from '../vectors.mjs';

const settingsOf = (at) => ['endianness', 'frameoffset', 'protection'].map((setting) => `gd_${setting}(${at})`);
const placeOf = (at) => [
  `gd_fragmentname(${at})`,
  `gd_parent_fragment(${at})`,
  `gd_fragment_affixes(${at})`,
  `gd_fragment_namespace(${at}, null)`,
];

function* including() {
  const spec = 'gd_include(3) DESCRIPTION';
  const top = ['/ENCODING none', '/ENDIAN big', '/FRAMEOFFSET 1', 'a RAW UINT8 1', '/ALIAS o b'];
  const part = [
    file('sub/part', 'b RAW UINT16 1', 'b/m STRING s', '/REFERENCE b'),
    'write("d/sub/b", hex"01020304")',
    data('a', 'UINT8', [1]),
  ];
  for (const [step, words] of [
    ['gd_include("sub/part", 0, 0)', ''],
    ['gd_include("$DIR/d/sub/part", 0, 0)', ''],
    ['gd_include("sub/part", 0, GD_CREAT)', ''],
    ['gd_include_affix("sub/part", 0, "P_", null, 0)', 'P_'],
    ['gd_include_affix("sub/part", 0, null, "_S", 0)', '"" _S'],
    ['gd_include_affix("sub/part", 0, "ns.P_", "_S", 0)', 'ns.P_ _S'],
    ['gd_include_affix("sub/part", 0, "", "", 0)', ''],
    ['gd_include_ns("sub/part", 0, "ns", 0)', 'ns.'],
    ['gd_include_ns("sub/part", 0, "ns.sub.", 0)', 'ns.sub.'],
    ['gd_include_ns("sub/part", 0, "", 0)', ''],
    ['gd_include_ns("sub/part", 0, null, 0)', ''],
  ]) {
    yield {
      name: step,
      spec,
      steps: [
        format(top),
        part,
        OPEN_TO_WRITE,
        'gd_field_list()',
        step,
        lookTwice(
          'gd_field_list()',
          'gd_nfragments()',
          placeOf(1),
          settingsOf(1),
          'gd_reference(null)',
          read('o', 'UINT16', 1),
        ),
      ],
      outcome: [format(top, `/INCLUDE sub/part ${words}`), part],
    };
  }
  for (const flags of [
    'GD_IGNORE_REFS',
    'GD_TRUNC',
    'GD_CREAT | GD_EXCL',
    'GD_FORCE_ENDIAN | GD_LITTLE_ENDIAN',
    'GD_FORCE_ENCODING | GD_TEXT_ENCODED',
    'GD_PEDANTIC',
  ])
    yield {
      name: `including with ${flags}`,
      spec,
      steps: [
        format(top),
        part,
        OPEN_TO_WRITE,
        `gd_include("sub/part", 0, ${flags})`,
        'gd_field_list()',
        'gd_reference(null)',
        'gd_encoding(1)',
        settingsOf(1),
      ],
    };
  for (const flags of ['0', 'GD_EXCL', 'GD_BIG_ENDIAN', 'GD_LITTLE_ENDIAN | GD_TEXT_ENCODED'])
    yield {
      name: `including creates a fragment with ${flags}`,
      spec,
      steps: [
        format('/ENCODING none', '/INCLUDE one P'),
        file('one'),
        OPEN_TO_WRITE,
        `gd_include_affix("new", 1, "Q", "S", GD_CREAT${flags === '0' ? '' : ` | ${flags}`})`,
        'gd_add_raw("PQxS", GD_UINT8, 1, 2)',
        lookTwice('gd_field_list()', placeOf(2), settingsOf(2), 'gd_encoding(2)', 'gd_reference(null)'),
        FILES,
      ],
    };
  for (const [name, lines, flags] of [
    ['a syntax error', ['k STRING s', 'bad'], '0'],
    ['a name in use', ['k STRING s', 'a STRING s'], '0'],
    ['a name in use, when told to ignore it', ['k STRING s', 'a STRING s'], 'GD_IGNORE_DUPS'],
    ['a reference that is not RAW', ['k STRING s', '/REFERENCE k'], '0'],
    ['a reference that is absent', ['/REFERENCE k'], '0'],
    ['an include of its own', ['/INCLUDE deep'], '0'],
  ])
    yield {
      name: `including a fragment with ${name}`,
      spec,
      steps: [
        format(top),
        file('part', lines),
        file('deep', 'j STRING s'),
        OPEN_TO_WRITE,
        `gd_include("part", 0, ${flags})`,
        lookTwice('gd_field_list()', 'gd_nfragments()'),
      ],
    };
  yield {
    name: 'gd_parser_callback serves a later include',
    spec: 'gd_parser_callback(3) DESCRIPTION',
    steps: [
      format(),
      file('part', 'bad', 'k STRING s'),
      file('other', 'bad'),
      OPEN_TO_WRITE,
      'gd_parser_callback([GD_SYNTAX_IGNORE, GD_SYNTAX_IGNORE])',
      'gd_include("part", 0, 0)',
      'gd_field_list()',
      'gd_parser_callback(null)',
      'gd_include("other", 0, 0)',
    ],
  };
}

const TREE = [
  format(
    '/ENCODING none',
    'first RAW UINT8 1',
    '/INCLUDE one P',
    '/INCLUDE three ns.',
    'u PHASE Pb 1',
    '/ALIAS o ns.d',
  ),
  file('one', 'b RAW UINT8 1', 'v MULTIPLY b b', '/INCLUDE two Q _S'),
  file('two', 'c RAW UINT8 1'),
  file('three', 'd RAW UINT8 1', 'w PHASE d 1', '/INCLUDE four in.'),
  file('four', 'e PHASE INDEX 1'),
  ['b', 'c', 'd'].map((name, at) => data(name, 'UINT8', range(at + 2, 10 * at + 1))),
];

function* tree() {
  const start = [TREE, OPEN_TO_WRITE, 'gd_field_list()', read('u')];
  for (const [at, isDeleted] of product([1, 2, 3, 4], [0, 1])) {
    yield {
      name: `unincluding fragment ${at}${isDeleted ? ', and deleting it' : ''}`,
      spec: 'gd_uninclude(3) DESCRIPTION',
      steps: [
        start,
        `gd_uninclude(${at}, ${isDeleted})`,
        'gd_add_string("late", "s", 1)',
        range(3, 1).map(placeOf),
        ask('fragment_index', 'ns.w'),
        lookTwice('gd_field_list()', 'gd_nfragments()', 'gd_reference(null)', read('u'), read('o')),
        FILES,
      ],
    };
  }
  const edits = [
    ...product(
      [1, 2, 3],
      [
        '"R", null',
        'null, "T"',
        '"", ""',
        '"PR", "T_S"',
        '"PR", null',
        '"P", null',
        '"Q", "_S"',
        '"n.R", null',
        'null, null',
      ],
    ).map(([at, affixes]) => [at, `gd_alter_affixes(${at}, ${affixes})`]),
    ...product([1, 2, 3, 4], ['"m"', '""', '"m.sub."', '"ns.m"', '".m"', '"."']).map(([at, space]) => [
      at,
      `gd_fragment_namespace(${at}, ${space})`,
    ]),
  ];
  for (const [at, step] of edits)
    yield {
      name: step,
      spec: `${step.includes('affixes') ? 'gd_alter_affixes' : 'gd_fragment_namespace'}(3) DESCRIPTION`,
      steps: [
        TREE,
        OPEN_TO_WRITE,
        step,
        lookTwice(EVERYTHING, 'gd_field_list()', placeOf(at).slice(2), 'gd_reference(null)'),
      ],
    };
  for (const [step, code] of [
    ['gd_alter_affixes(1, "RR", "T")', 'RRvT'],
    ['gd_fragment_namespace(1, "m")', 'm.Pv'],
    ['gd_fragment_namespace(3, "m")', 'm.w'],
  ])
    yield {
      name: `inputs follow ${step}`,
      spec: 'gd_alter_affixes(3) DESCRIPTION',
      steps: [TREE, OPEN_TO_WRITE, step, lookTwice(lookAt(code, ''), ask('alias_target', 'o'))],
    };
}

const VALUES = [1, 2, 2, 100, 5, 6];
const stored = (type, ...lines) => [
  format(lines, `x RAW ${type} 2`),
  OPEN_TO_WRITE,
  put('x', type, 0, VALUES),
  'gd_flush(null)',
];
const plain = (type) => [format(`x RAW ${type} 2`), data('x', type, VALUES)];

function* settings() {
  for (const [from, to] of product(ENCODINGS, ENCODINGS)) {
    yield {
      name: `recoding from ${from} to ${to}`,
      spec: 'gd_alter_encoding(3) DESCRIPTION',
      steps: [
        stored('INT16', `/ENCODING ${from}`),
        `gd_alter_encoding(${encodingFlag(to)}, 0, 1)`,
        lookTwice(read('x', 'INT16', 0, 9), 'gd_encoding(0)'),
        FILES,
      ],
      outcome: plain('INT16'),
    };
  }
  const ORDERS = { big: 'GD_BIG_ENDIAN', little: 'GD_LITTLE_ENDIAN', 'little arm': 'GD_LITTLE_ENDIAN | GD_ARM_ENDIAN' };
  const swaps = [
    ...product(['none'], TYPES, [['little', 'big']]),
    ...product(
      ['none'],
      ['INT64', 'FLOAT64', 'COMPLEX128'],
      [
        ['big', 'little arm'],
        ['little arm', 'little'],
        ['big', 'big'],
      ],
    ),
    ...product(
      ENCODINGS.slice(1),
      ['INT32'],
      [
        ['little', 'big'],
        ['big', 'little'],
      ],
    ),
  ];
  for (const [encoding, type, [from, to]] of swaps) {
    yield {
      name: `swapping ${encoding} ${type} from ${from} to ${to}`,
      spec: 'gd_alter_endianness(3) DESCRIPTION',
      steps: [
        stored(type, `/ENCODING ${encoding}`, `/ENDIAN ${from}`),
        `gd_alter_endianness(${ORDERS[to]}, 0, 1)`,
        lookTwice(read('x', type, 0, 9)),
        'gd_endianness(0)',
        FILES,
      ],
      outcome: plain(type),
    };
  }
  for (const [encoding, to] of product(ENCODINGS, [0, 2, 3])) {
    yield {
      name: `shifting ${encoding} from frame offset 2 to ${to}`,
      spec: 'gd_alter_frameoffset(3) DESCRIPTION',
      steps: [
        format(`/ENCODING ${encoding}`, '/FRAMEOFFSET 2', 'x RAW INT16 2'),
        OPEN_TO_WRITE,
        put('x', 'INT16', 4, VALUES),
        'gd_flush(null)',
        `gd_alter_frameoffset(${to}, 0, 1)`,
        lookTwice(read('x', 'INT16', 6, 9), 'gd_nframes()'),
        'gd_frameoffset(0)',
        ask('bof', 'x'),
      ],
    };
  }
  const calls = { gd_alter_encoding: 'GD_TEXT_ENCODED', gd_alter_endianness: 'GD_BIG_ENDIAN', gd_alter_frameoffset: 1 };
  const two = [
    format('/ENCODING none', 'x RAW UINT16 1', 'k CONST UINT8 1', 'w RAW UINT16 1', '/INCLUDE part'),
    file('part', 'y RAW UINT16 1'),
    ['x', 'w', 'y'].map((name) => data(name, 'UINT16', [1, 2, 3])),
    OPEN_TO_WRITE,
  ];
  const look = lookTwice(
    [0, 1].map((at) => [settingsOf(at), `gd_encoding(${at})`]),
    ['x', 'w', 'y'].map((name) => read(name, 'UINT16')),
  );
  for (const [[call, value], at, recode] of product(Object.entries(calls), [0, 1, 'GD_ALL_FRAGMENTS'], [0, 1]))
    yield {
      name: `${call}(${value}, ${at}, ${recode})`,
      spec: `${call}(3) DESCRIPTION`,
      steps: [two, `${call}(${value}, ${at}, ${recode})`, look],
    };
  for (const [level, at] of product(['NONE', 'FORMAT', 'DATA', 'ALL'], [0, 1, 'GD_ALL_FRAGMENTS']))
    yield {
      name: `gd_alter_protection(GD_PROTECT_${level}, ${at})`,
      spec: 'gd_alter_protection(3) DESCRIPTION',
      steps: [
        format('/PROTECT data', '/INCLUDE part'),
        file('part'),
        OPEN_TO_WRITE,
        `gd_alter_protection(GD_PROTECT_${level}, ${at})`,
        lookTwice('gd_protection(0)', 'gd_protection(1)'),
      ],
    };
}

function* versions() {
  const spec = 'gd_dirfile_standards(3) DESCRIPTION';
  const rewritten = (version, flags = 'GD_RDWR') => [
    open(flags),
    `gd_dirfile_standards(${version})`,
    'gd_rewrite_fragment(GD_ALL_FRAGMENTS)',
    REOPEN,
  ];
  for (const [kind, line] of Object.entries({ ...DERIVED, ...SCALARS })) {
    const dirfile = dirfileFor([line], `x ${line}`);
    yield {
      name: `${kind} is rewritten for its earliest Version`,
      spec,
      steps: [dirfile, rewritten('GD_VERSION_EARLIEST'), lookAt('x', line)],
      outcome: dirfile,
    };
    yield {
      name: `${kind} is rewritten prettily`,
      spec,
      steps: [dirfile, rewritten(10, 'GD_RDWR | GD_PRETTY_PRINT'), lookAt('x', line)],
      outcome: dirfile,
    };
  }
  for (const line of ['slim', 'zzip', 'zzip archive', 'zzslim archive'])
    yield {
      name: `ENCODING ${line} is rewritten`,
      spec,
      steps: [format(`/ENCODING ${line}`), rewritten(10), 'gd_encoding(0)'],
    };
  for (const step of [
    'gd_alter_affixes(2, "R", "U")',
    'gd_fragment_namespace(2, "m")',
    'gd_alter_affixes(2, null, "U")',
  ]) {
    yield {
      name: `${step} below a namespace and a suffix`,
      spec: 'gd_alter_affixes(3) DESCRIPTION',
      steps: [
        format('/INCLUDE one outer.P S'),
        file('one', '/INCLUDE two in.Q T'),
        file('two', 'x STRING s', 'sub.y STRING s'),
        OPEN_TO_WRITE,
        step,
        EVERYTHING,
        placeOf(2),
      ],
    };
  }
  {
    const dirfile = [
      format('/INCLUDE one "" S'),
      file('one', '/INCLUDE two "" T', '/INCLUDE three "" UU'),
      file('two', 'x STRING s'),
      file('three', 'y STRING s'),
    ];
    yield {
      name: 'suffixes inside a suffix are rewritten',
      spec,
      steps: [dirfile, rewritten(10), 'gd_field_list()'],
      outcome: dirfile,
    };
  }
  for (const words of ['P', '"" S', 'ns.P S', 'ns.']) {
    const dirfile = [
      format(`/INCLUDE one ${words}`),
      file('one', '/INCLUDE two in.Q T', '/INCLUDE three'),
      file('two', 'x STRING s'),
      file('three', 'y STRING s'),
    ];
    yield {
      name: `includes below ${words} are rewritten`,
      spec,
      steps: [dirfile, rewritten(10), 'gd_field_list()'],
      outcome: dirfile,
    };
  }
  const PARTS = {
    'the old types': [
      ['c', 'u', 's', 'U', 'S', 'f', 'd'].map((type) => `x${type} RAW ${type} 2`),
      ['c', 'u', 's', 'U', 'S', 'f', 'd'].map((type) => ask('native_type', `x${type}`)),
    ],
    'the new types': [
      ['INT8', 'INT64', 'UINT64'].map((type) => `x${type} RAW ${type} 2`),
      ['INT8', 'INT64', 'UINT64'].map((type) => ask('native_type', `x${type}`)),
    ],
    'a frame offset': [['/FRAMEOFFSET 3', 'x RAW c 1'], settingsOf(0)],
    'a byte order': [['/ENDIAN big', 'x RAW c 1'], settingsOf(0)],
    'a protection': [['/PROTECT data', 'x RAW c 1'], settingsOf(0)],
    'an encoding': [['/ENCODING text', 'x RAW c 1'], 'gd_encoding(0)'],
    'a reference': [['x RAW c 1', 'y RAW c 1', '/REFERENCE y'], 'gd_reference(null)'],
    'an include': [['/INCLUDE part'], 'gd_nfragments()'],
    'a metafield': [['x RAW c 1', 'x/m BIT x 1'], ask('entry', 'x/m')],
    'a hidden alias': [['x RAW c 1', '/ALIAS o x', '/HIDDEN o'], ask('hidden alias_target', 'o')],
    'a space in a name': [['"x y" BIT INDEX 1', 'w PHASE "x y" 1'], ask('entry', 'w')],
    'a dot in a name': [['x.y BIT INDEX 1', 'w PHASE x.y 1'], read('w')],
    'a name like a number': [['1e3 CONST UINT8 2', 'w PHASE INDEX 1e3<0>'], read('w')],
  };
  for (const [[name, [lines, look]], version] of product(Object.entries(PARTS), VERSIONS)) {
    const dirfile = [format(lines), name === 'an include' ? file('part') : []];
    yield {
      name: `a dirfile with ${name} is rewritten for Version ${version}`,
      spec,
      steps: [dirfile, rewritten(version), 'gd_field_list()', look],
      outcome: dirfile,
    };
  }
}

function* openingFlags() {
  const spec = 'gd_open(3) DESCRIPTION';
  for (const [flags, line] of product(
    [
      'GD_BIG_ENDIAN',
      'GD_LITTLE_ENDIAN',
      'GD_BIG_ENDIAN | GD_FORCE_ENDIAN',
      'GD_LITTLE_ENDIAN | GD_FORCE_ENDIAN',
      'GD_LITTLE_ENDIAN | GD_ARM_ENDIAN',
      'GD_BIG_ENDIAN | GD_LITTLE_ENDIAN',
      'GD_FORCE_ENDIAN',
    ],
    ['', '/ENDIAN big', '/ENDIAN little'],
  ))
    yield {
      name: `opening with ${flags} against ${line || 'no directive'}`,
      spec,
      steps: [
        format(line, 'a RAW FLOAT64 1'),
        'write("d/a", hex"3f00004041000042")',
        open(flags),
        read('a'),
        'gd_endianness(0)',
      ],
    };
  for (const [flags, line] of product(
    ['GD_UNENCODED', 'GD_TEXT_ENCODED', 'GD_UNENCODED | GD_FORCE_ENCODING', 'GD_TEXT_ENCODED | GD_FORCE_ENCODING'],
    ['', '/ENCODING none', '/ENCODING text'],
  ))
    yield {
      name: `opening with ${flags} against ${line || 'no directive'}`,
      spec,
      steps: [
        format(line, 'a RAW UINT8 1'),
        data('a', 'UINT8', [1]),
        file('a.txt', '2'),
        open(flags),
        read('a'),
        'gd_encoding(0)',
      ],
    };
  const STATES = {
    nothing: [],
    'an empty folder': 'mkdir("d")',
    'a folder of other files': file('other', 'text'),
    'a dirfile': [format('a RAW UINT8 1'), data('a', 'UINT8', [1]), file('sub/deep/kept'), 'link("d/short", "sub")'],
    'a plain file': 'write("d", "")',
  };
  for (const [flags, [state, steps]] of product(
    [
      'GD_RDWR',
      'GD_RDONLY | GD_CREAT',
      'GD_RDWR | GD_CREAT',
      'GD_RDWR | GD_CREAT | GD_EXCL',
      'GD_RDWR | GD_TRUNC',
      'GD_RDWR | GD_CREAT | GD_TRUNC',
      'GD_RDWR | GD_TRUNC | GD_TRUNCSUB',
      'GD_RDWR | GD_TRUNCSUB',
    ],
    Object.entries(STATES),
  ))
    yield {
      name: `opening ${state} with ${flags}`,
      spec,
      steps: [steps, open(flags), 'gd_field_list()', 'gd_close()', FILES],
    };
  yield {
    name: 'gd_dirfilename gives the real path',
    spec: 'gd_dirfilename(3) DESCRIPTION',
    steps: [
      format(),
      'mkdir("e")',
      'link("e/up", "../d/")',
      'link("far", "$DIR/e/up")',
      ['d/', 'e/../d/.', '/d//', 'e/up', 'far', 'far/../d'].map((path) => [
        `gd_open("$DIR/${path}", GD_RDONLY)`,
        'gd_dirfilename()',
        'gd_fragmentname(0)',
        'gd_close()',
      ]),
    ],
  };
  yield {
    name: 'gd_flags sets and clears',
    spec: 'gd_flags(3) DESCRIPTION',
    steps: [
      format(),
      OPEN,
      ['0, 0', 'GD_PRETTY_PRINT, 0', 'GD_VERBOSE | GD_RDWR, 0', '0, GD_PRETTY_PRINT', 'GD_VERBOSE, GD_VERBOSE'].map(
        (args) => `gd_flags(${args})`,
      ),
      'gd_verbose_prefix("log: ")',
      'gd_verbose_prefix(null)',
      REOPEN,
    ],
  };
  yield {
    name: 'gd_error and gd_error_string tell of the last call',
    spec: 'gd_error(3) DESCRIPTION',
    steps: [format(), OPEN, ask('validate', 'absent'), 'gd_error()', 'gd_error_string()', 'gd_nfields()', 'gd_error()'],
  };
  for (const encoding of ENCODINGS)
    yield {
      name: `gd_encoding_support knows ${encoding}`,
      spec: 'gd_encoding_support(3) DESCRIPTION',
      steps: [`gd_encoding_support(${encodingFlag(encoding)})`],
    };
  yield {
    name: 'gd_encoding_support knows no other',
    spec: 'gd_encoding_support(3) DESCRIPTION',
    steps: ['gd_encoding_support(GD_ENC_UNSUPPORTED)', 'gd_encoding_support(GD_AUTO_ENCODED)'],
  };
}

export default function* cases() {
  yield* including();
  yield* tree();
  yield* settings();
  yield* versions();
  yield* openingFlags();
}
