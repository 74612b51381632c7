// Renaming, moving, deleting and hiding, against everything that can depend on a field.
import { NAMED_MEMBERS, PARAMETERS } from './adding.mjs';
import { dirfileFor, lookAt, SCALARS, valueOf } from '../entries.mjs';
import {
  ask,
  data,
  ENCODINGS,
  file,
  FILES,
  format,
  lookTwice,
  OPEN_TO_WRITE,
  product,
  put,
  range,
  read,
} from '../steps.mjs';
import { DERIVED, inputsOf, needsOf } from '../vectors.mjs';

export const EVERYTHING = 'gd_match_entries(null, GD_ALL_FRAGMENTS, GD_ALL_ENTRIES, GD_ENTRIES_HIDDEN)';
const RENAME = 'gd_rename(3) DESCRIPTION';
const DELETE = 'gd_delete(3) DESCRIPTION';
const MOVE = 'gd_move(3) DESCRIPTION';

function* dependants() {
  const users = [
    ...Object.values(DERIVED).map((line) => [line, [], [...inputsOf(line), ...(line.match(/list|words/) ?? [])]]),
    ...Object.keys(NAMED_MEMBERS).map((line) => [
      line,
      PARAMETERS,
      ['j', 'k'].filter((name) => new RegExp(`\\b${name}\\b`).test(line)),
    ]),
    ['RAW UINT8 j', PARAMETERS, ['j']],
  ];
  for (const [line, scalars, used] of users) {
    const start = [dirfileFor([line], scalars, `x ${line}`), OPEN_TO_WRITE, valueOf('x', line)];
    for (const name of used) {
      const isParameter = scalars.length > 0;
      const edit = (title, spec, step, ...look) => ({
        name: `${title} ${name} of ${line}`,
        spec,
        steps: [start, step, lookTwice(look)],
      });
      yield edit(
        'renaming with GD_REN_UPDB follows',
        RENAME,
        `gd_rename("${name}", "new", GD_REN_DATA | GD_REN_UPDB)`,
        lookAt('x', line),
      );
      yield edit('renaming alone orphans', RENAME, `gd_rename("${name}", "new", GD_REN_DATA)`, valueOf('x', line));
      yield {
        name: `deleting is refused for ${name} of ${line}`,
        spec: DELETE,
        refused: true,
        steps: [start, `gd_delete("${name}", 0)`, valueOf('x', line)],
      };
      if (!isParameter)
        yield edit('deleting by force orphans', DELETE, `gd_delete("${name}", GD_DEL_FORCE)`, valueOf('x', line));
      const unread = [dirfileFor([line], scalars, `x ${line}`), OPEN_TO_WRITE];
      yield {
        name: `deleting is refused for ${name} of an unread ${line}`,
        spec: DELETE,
        refused: true,
        steps: [unread, `gd_delete("${name}", 0)`],
      };
      if (isParameter)
        yield edit(
          'deleting with GD_DEL_DEREF keeps the value',
          DELETE,
          `gd_delete("${name}", GD_DEL_DEREF)`,
          lookAt('x', line),
        );
    }
  }
}

function* eachKind() {
  for (const [kind, line] of Object.entries({ ...DERIVED, ...SCALARS })) {
    const start = [dirfileFor([line], `x ${line}`), OPEN_TO_WRITE, 'gd_field_list()'];
    yield {
      name: `${kind} is renamed`,
      spec: RENAME,
      steps: [start, 'gd_rename("x", "longer", 0)', lookTwice('gd_field_list()', valueOf('longer', line))],
      outcome: dirfileFor([line], `longer ${line}`),
    };
    yield {
      name: `${kind} is deleted`,
      spec: DELETE,
      steps: [start, 'gd_delete("x", 0)', lookTwice('gd_field_list()')],
      outcome: dirfileFor([line]),
    };
    const { lines, files } = needsOf(line);
    yield {
      name: `${kind} is moved to another fragment`,
      spec: MOVE,
      steps: [
        format(lines, `x ${line}`, '/INCLUDE part'),
        file('part'),
        files,
        OPEN_TO_WRITE,
        'gd_move("x", 1, 0)',
        lookTwice(lookAt('x', line)),
      ],
      outcome: [format(lines, '/INCLUDE part'), file('part', `x ${line}`), files],
    };
  }
}

const FAMILY = [
  'f RAW UINT8 1',
  'b RAW UINT8 1',
  'f/n PHASE b 1',
  'f/k CONST UINT8 2',
  'f/s STRING last',
  'u LINCOM 1 f/n f/k 0',
  'v PHASE f.r 1',
  '/ALIAS o f',
  '/ALIAS oo o',
  '/ALIAS b/o f/n',
  'w PHASE o 1',
  '/ALIAS lost new',
];
const family = (...more) => [
  format('/ENCODING none', FAMILY, more),
  data('f', 'UINT8', [1, 2, 3]),
  data('b', 'UINT8', [4, 5, 6, 7]),
];
const FAMILY_LOOK = [
  EVERYTHING,
  'gd_field_list()',
  ['u', 'v', 'w', 'oo', 'b/o', 'lost'].map((code) => read(code, 'UINT8', 0, 2)),
  ['o', 'oo', 'b/o'].map((code) => ask('alias_target', code)),
  ask('mfield_list', 'f'),
  'gd_reference(null)',
];

function* families() {
  const edits = [
    ...product(
      ['f', 'b', 'o', 'f/n', 'f/k'],
      [
        'GD_REN_DATA',
        'GD_REN_DATA | GD_REN_UPDB',
        'GD_REN_DATA | GD_REN_DANGLE',
        'GD_REN_DATA | GD_REN_UPDB | GD_REN_DANGLE',
      ],
    ).map(([code, flags]) => [RENAME, `gd_rename("${code}", "new", ${flags})`]),
    [RENAME, 'gd_rename("b", "new", GD_REN_UPDB)'],
    [RENAME, 'gd_rename("f", "f", GD_REN_DATA)'],
    [RENAME, 'gd_rename("f", "ns.new", GD_REN_DATA | GD_REN_UPDB)'],
    [RENAME, 'gd_rename("f/n", "k", 0)'],
    ...product(
      ['f', 'b', 'o', 'oo', 'f/n', 'f/k', 'f/s', 'b/o', 'lost'],
      ['0', 'GD_DEL_META', 'GD_DEL_META | GD_DEL_DEREF | GD_DEL_FORCE | GD_DEL_DATA'],
    ).map(([code, flags]) => [DELETE, `gd_delete("${code}", ${flags})`]),
    ...['f', 'o', 'f/n'].map((code) => ['gd_hide(3) DESCRIPTION', `gd_hide("${code}")`]),
    ['gd_add_alias(3) DESCRIPTION', 'gd_add_phase("new", "b", 2, 0)'],
    ['gd_add_alias(3) DESCRIPTION', 'gd_add_spec("new PHASE b 2", 0)'],
    ['gd_add_alias(3) DESCRIPTION', 'gd_add_alias("new", "oo", 0)'],
    ['gd_add_alias(3) DESCRIPTION', 'gd_add_alias("f/o", "b", 0)'],
    ['gd_add_alias(3) DESCRIPTION', 'gd_madd_alias("f", "o", "absent")'],
    ['gd_reference(3) DESCRIPTION', 'gd_reference("b")'],
  ];
  for (const [spec, step] of edits)
    yield {
      name: `among metafields and aliases, ${step}`,
      spec,
      steps: [
        family(),
        OPEN_TO_WRITE,
        'gd_field_list()',
        step.startsWith('gd_rename("f/') ? [] : ask('mfield_list', 'f'),
        read('u', 'UINT8'),
        read('w', 'UINT8'),
        step,
        lookTwice(FAMILY_LOOK),
        FILES,
      ],
    };
  const many = range(12).flatMap((at) => [`u${at} PHASE f ${at}`, `/ALIAS o${at} f`]);
  yield {
    name: 'renaming follows a dozen users and a dozen aliases',
    spec: RENAME,
    steps: [
      format('f PHASE INDEX 1', many),
      OPEN_TO_WRITE,
      ask('aliases', 'f'),
      'gd_rename("f", "new", GD_REN_UPDB)',
      lookTwice(
        ask('aliases naliases', 'new'),
        range(12).map((at) => read(`u${at}`, 'UINT8', 0, 1)),
      ),
    ],
  };
  for (const flags of ['GD_REN_UPDB', 'GD_REN_UPDB | GD_REN_FORCE']) {
    yield {
      name: `moving a field out of reach of its user with ${flags}`,
      spec: MOVE,
      steps: [
        format('/INCLUDE part P'),
        file('part', 'f PHASE INDEX 1', 'u PHASE f 1'),
        OPEN_TO_WRITE,
        `gd_move("Pf", 0, ${flags})`,
        EVERYTHING,
        read('Pu'),
      ],
    };
  }
  for (const code of ['f', 'o', 'f/n']) {
    const lists = ['gd_field_list()', ask('mfield_list', 'f'), ask('hidden', code)];
    yield {
      name: `gd_unhide shows ${code}`,
      spec: 'gd_hide(3) DESCRIPTION',
      steps: [family(`/HIDDEN ${code}`), OPEN_TO_WRITE, lists, `gd_unhide("${code}")`, lookTwice(lists)],
      outcome: family(),
    };
  }
}

function* dataFiles() {
  const VALUES = [1, -2, 300, 4];
  const start = (encoding, ...part) => [
    format(`/ENCODING ${encoding}`, 'x RAW INT16 2', '/INCLUDE sub/part'),
    file('sub/part', part),
    OPEN_TO_WRITE,
    put('x', 'INT16', 0, VALUES),
    'gd_flush(null)',
    read('x', 'INT16', 0, 1),
  ];
  const same = (name) => [format(`${name} RAW INT16 2`), data(name, 'INT16', VALUES)];
  const folders = [FILES, 'files("d/sub")'];
  for (const encoding of ENCODINGS) {
    yield {
      name: `renaming takes the ${encoding} file along`,
      spec: RENAME,
      steps: [start(encoding), 'gd_rename("x", "y", GD_REN_DATA)', lookTwice(read('y'), 'gd_reference(null)'), FILES],
      outcome: same('y'),
    };
    yield {
      name: `deleting takes the ${encoding} file along`,
      spec: DELETE,
      steps: [
        start(encoding, 'y RAW UINT8 1'),
        'gd_reference("y")',
        'gd_delete("x", GD_DEL_DATA)',
        lookTwice('gd_field_list()', 'gd_reference(null)'),
        FILES,
      ],
    };
    for (const [from, to] of encoding === 'none'
      ? [[encoding, encoding]]
      : [
          [encoding, encoding],
          [encoding, 'none'],
          ['none', encoding],
        ]) {
      yield {
        name: `moving takes a file from ${from} to ${to}`,
        spec: MOVE,
        steps: [
          start(from, `/ENCODING ${to}`),
          'gd_move("x", 1, GD_REN_DATA)',
          lookTwice(read('x'), 'gd_nframes()'),
          folders,
        ],
        outcome: same('x'),
      };
    }
  }
  for (const line of ['/ENDIAN big', '/FRAMEOFFSET 1'])
    yield {
      name: `moving converts a file for ${line}`,
      spec: MOVE,
      steps: [
        start('none', line),
        'gd_move("x", 1, GD_REN_DATA)',
        lookTwice(read('x', 'INT16', 2, 4)),
        'bytes("d/sub/x")',
      ],
      outcome: same('x'),
    };
  yield {
    name: 'moving pads a file for an earlier frame offset',
    spec: MOVE,
    steps: [
      format('/FRAMEOFFSET 2', 'x RAW UINT8 2', '/INCLUDE sub/part'),
      file('sub/part', '/FRAMEOFFSET 1'),
      data('x', 'UINT8', [1, 2]),
      OPEN_TO_WRITE,
      'gd_move("x", 1, GD_REN_DATA)',
      lookTwice(read('x', 'UINT8', 2, 9)),
      'bytes("d/sub/x")',
    ],
  };
  yield {
    name: 'moving without GD_REN_DATA leaves the file',
    spec: MOVE,
    steps: [start('none'), 'gd_move("x", 1, 0)', lookTwice(ask('fragment_index raw_filename', 'x')), folders],
  };
  yield {
    name: 'moving to the same fragment changes nothing',
    spec: MOVE,
    steps: [start('none'), 'gd_move("x", 0, GD_REN_DATA)', lookTwice(read('x')), folders],
    outcome: same('x'),
  };
  yield {
    name: 'deleting without GD_DEL_DATA leaves the file',
    spec: DELETE,
    steps: [start('none', 'y RAW UINT8 1'), 'gd_delete("x", 0)', lookTwice('gd_reference(null)'), FILES],
  };
}

function* acrossAffixes() {
  const WORDS = ['', 'P_', '"" _S', 'ns.', 'ns.QQ _T'];
  const named = (words, name) => (words === '"" _S' ? `${name}_S` : words.replace(/ |$/, name));
  for (const [from, to] of product(WORDS, WORDS)) {
    if (from === to) continue;
    const [old, now] = [named(from, 'x'), named(to, 'x')];
    yield {
      name: `moving turns ${old} into ${now}`,
      spec: MOVE,
      steps: [
        format('/ENCODING none', `/INCLUDE one ${from}`, `/INCLUDE two ${to}`, `u PHASE ${old} 1`, `/ALIAS o ${old}`),
        file('one', 'x RAW UINT8 1', 'x/m STRING s'),
        file('two'),
        data('x', 'UINT8', [1, 2, 3]),
        OPEN_TO_WRITE,
        `gd_move("${old}", 2, GD_REN_DATA | GD_REN_UPDB)`,
        lookTwice(EVERYTHING, read('u'), read('o'), ask('fragment_index', `${now}/m`)),
      ],
    };
  }
  for (const words of WORDS.slice(1)) {
    yield {
      name: `renaming keeps the affixes of ${named(words, 'x')}`,
      spec: RENAME,
      steps: [
        format(`/INCLUDE one ${words}`),
        file('one', 'x RAW UINT8 1', 'x/m STRING s', 'u PHASE x 1'),
        data('x', 'UINT8', [1, 2, 3]),
        OPEN_TO_WRITE,
        `gd_rename("${named(words, 'x')}", "${named(words, 'new')}", GD_REN_DATA | GD_REN_UPDB)`,
        lookTwice(EVERYTHING, read(named(words, 'u'))),
        FILES,
      ],
    };
  }
}

export default function* cases() {
  yield* dependants();
  yield* eachKind();
  yield* families();
  yield* dataFiles();
  yield* acrossAffixes();
}
