// Every directive inherited, overridden and restored across includes; affixes, namespaces and aliases.
import { ask, data, file, format, OPEN, OPEN_TO_WRITE, product, put, range, read } from '../steps.mjs';
import { DERIVED, needsOf, returnTypeOf } from '../vectors.mjs';

const spec = 'dirfile-format(5) DIRECTIVES';

/** Where two values of one directive stand. Each fragment defines the field that its letter names. */
const LAYOUTS = {
  'is inherited': (one) => ({ format: [one, '/INCLUDE p'], p: [] }),
  'is inherited through two includes': (one) => ({ format: [one, '/INCLUDE p'], p: ['/INCLUDE q'], q: [] }),
  'is overridden': (one, two) => ({ format: [one, '/INCLUDE p'], p: [two] }),
  'is overridden for a deeper include': (one, two) => ({ format: [one, '/INCLUDE p'], p: [two, '/INCLUDE q'], q: [] }),
  'is restored after an include': (one, two) => ({ format: [one, '/INCLUDE p', '/INCLUDE q'], p: [two], q: [] }),
  'is not inherited from below the include': (one, two) => ({ format: [one, '/INCLUDE p', two], p: [] }),
  'changes between includes': (one, two) => ({ format: [one, '/INCLUDE p', two, '/INCLUDE q'], p: [], q: [] }),
  'does not rise from an include': (one) => ({ format: ['/INCLUDE p', '/INCLUDE q'], p: [one], q: [] }),
  'counts as last given': (one, two) => ({ format: [one, two] }),
};

const fieldOf = (fragment) => `in_${fragment}`;
const bytes = (field) => `write("d/${field}", hex"01020304")`;

const DIRECTIVES = {
  ENDIAN: { values: ['big', 'little'], getter: 'gd_endianness' },
  FRAMEOFFSET: { values: [2, 0], getter: 'gd_frameoffset' },
  ENCODING: {
    values: ['text', 'none'],
    getter: 'gd_encoding',
    files: (field, lines) => [
      bytes(field),
      lines.some((line) => line.includes('ENCODING')) ? `write("d/${field}.txt", "5\\n6\\n")` : [],
    ],
  },
  PROTECT: {
    values: ['all', 'none'],
    getter: 'gd_protection',
    opening: OPEN_TO_WRITE,
    probe: (field) => put(field, 'UINT16', 0, [9]),
  },
};

function* settings() {
  for (const [[directive, setting], [how, layout], isSwapped] of product(
    Object.entries(DIRECTIVES),
    Object.entries(LAYOUTS),
    [false, true],
  )) {
    const { values, getter, files = bytes, opening = OPEN, probe = (field) => read(field, 'UINT16') } = setting;
    const [one, two] = (isSwapped ? values.toReversed() : values).map((value) => `/${directive} ${value}`);
    const fragments = Object.entries(layout(one, two));
    yield {
      name: `${one.slice(1)} ${how}`,
      spec,
      steps: [
        fragments.map(([name, lines]) => [
          file(name, lines, `${fieldOf(name)} RAW UINT16 1`),
          files(fieldOf(name), how.includes('rise') ? lines : [one]),
        ]),
        opening,
        fragments.map(([name], at) => [probe(fieldOf(name)), `${getter}(${at})`]),
      ],
    };
  }
}

function* versionsAndNamespaces() {
  for (const [how, layout] of Object.entries(LAYOUTS)) {
    // A leading zero means octal from Version 9.
    for (const [one, two] of [
      [8, 9],
      [9, 8],
      [10, 8],
    ]) {
      const fragments = Object.entries(layout(`/VERSION ${one}`, `/VERSION ${two}`));
      yield {
        name: `VERSION ${one}, against ${two}, ${how}`,
        spec,
        steps: [
          fragments.map(([name, lines]) => [
            file(name, lines, `${fieldOf(name)} RAW UINT8 010`),
            data(fieldOf(name), 'UINT8', range(12)),
          ]),
          OPEN,
          fragments.map(([name]) => `gd_getdata("${fieldOf(name)}", 1, 0, 0, 1, GD_UINT8)`),
          'gd_dirfile_standards(GD_VERSION_CURRENT)',
        ],
      };
    }
    for (const [one, two] of [
      ['m', 'n'],
      ['m.sub', '""'],
      ['m.', '.n'],
    ]) {
      const fragments = Object.entries(layout(`/NAMESPACE ${one}`, `/NAMESPACE ${two}`));
      yield {
        name: `NAMESPACE ${one}, against ${two}, ${how}`,
        spec: 'dirfile-format(5) Namespaces',
        steps: [
          fragments.map(([name, lines]) => file(name, lines, `${fieldOf(name)} RAW UINT8 1`)),
          OPEN,
          'gd_field_list()',
          fragments.map((_, at) => `gd_fragment_namespace(${at}, null)`),
        ],
      };
    }
  }
}

const REFERENCES = {
  'the first RAW field of an include': [['/INCLUDE p', 'a RAW UINT8 1'], ['b RAW UINT8 1']],
  'a RAW field above an include': [['a RAW UINT8 1', '/INCLUDE p'], ['b RAW UINT8 1']],
  'named in an include': [
    ['a RAW UINT8 1', '/INCLUDE p'],
    ['b RAW UINT8 1', '/REFERENCE b'],
  ],
  'named above and in an include': [
    ['a RAW UINT8 1', '/REFERENCE a', '/INCLUDE p'],
    ['b RAW UINT8 1', '/REFERENCE b'],
  ],
  'named in and below an include': [
    ['a RAW UINT8 1', '/INCLUDE p', '/REFERENCE a'],
    ['b RAW UINT8 1', '/REFERENCE b'],
  ],
  'named before it is defined': [['/REFERENCE b', 'a RAW UINT8 1', '/INCLUDE p'], ['b RAW UINT8 1']],
  'named under a prefix': [
    ['a RAW UINT8 1', '/INCLUDE p x_'],
    ['b RAW UINT8 1', '/REFERENCE b'],
  ],
  'named by an alias': [['a RAW UINT8 1', '/INCLUDE p', '/ALIAS o b', '/REFERENCE o'], ['b RAW UINT8 1']],
  'offset by its own fragment': [
    ['a RAW UINT8 1', '/INCLUDE p', '/REFERENCE b'],
    ['/FRAMEOFFSET 4', 'b RAW UINT8 2'],
  ],
  absent: [['/INCLUDE p'], []],
};

function* references() {
  for (const [name, [top, part]] of Object.entries(REFERENCES)) {
    yield {
      name: `the reference field is ${name}`,
      spec,
      steps: [
        format(top),
        file('p', part),
        data('a', 'UINT8', range(2)),
        data('b', 'UINT8', range(6)),
        OPEN,
        'gd_nframes()',
        'gd_reference(null)',
      ],
    };
  }
}

const AFFIXES = {
  'a prefix': ['P_', 'P_x'],
  'a suffix': ['"" _S', 'x_S'],
  'both affixes': ['P_ _S', 'P_x_S'],
  'a namespace': ['ns.', 'ns.x'],
  'a namespace and affixes': ['ns.sub.P_ _S', 'ns.sub.P_x_S'],
};

function* affixes() {
  for (const [[kind, line], [how, [words, code]]] of product(Object.entries(DERIVED), Object.entries(AFFIXES))) {
    if (how === 'a prefix' || how === 'a suffix') continue;
    const { lines, files } = needsOf(line);
    yield {
      name: `${kind} included under ${how}`,
      spec,
      steps: [
        format(`/INCLUDE p ${words}`),
        file('p', lines, `x ${line}`),
        files,
        OPEN,
        read(code, returnTypeOf(line)),
        ask('entry', code),
      ],
    };
  }
  const part = [
    'a RAW UINT8 rate',
    'rate CONST UINT8 2',
    'a/m PHASE a 1',
    '/META a n LINCOM 1 a/m rate 0',
    '/ALIAS o a',
    'h PHASE INDEX 1',
    '/HIDDEN h',
    'y PHASE a.r 0',
  ];
  for (const [[outer, [outerWords]], [inner, [innerWords]]] of product(
    Object.entries(AFFIXES),
    Object.entries(AFFIXES),
  )) {
    yield {
      name: `names under ${inner} inside ${outer}`,
      spec,
      steps: [
        format(`/INCLUDE p ${outerWords}`),
        file('p', `/INCLUDE q ${innerWords.replace('P_', 'QQ').replace('_S', 'T').replace('ns', 'in')}`),
        file('q', part),
        OPEN,
        'gd_match_entries(null, GD_ALL_FRAGMENTS, GD_ALL_ENTRIES, GD_ENTRIES_HIDDEN)',
        [1, 2].map((at) => [
          `gd_fragment_affixes(${at})`,
          `gd_fragment_namespace(${at}, null)`,
          `gd_parent_fragment(${at})`,
          `gd_fragmentname(${at})`,
        ]),
      ],
    };
  }
}

const CODES = {
  'an alias': [['/ALIAS o a'], 'o'],
  'an alias of an alias': [['/ALIAS o2 o', '/ALIAS o a'], 'o2'],
  'an alias with a suffix': [['/ALIAS o a'], 'o.r'],
  'a metafield': [['a/m PHASE a 1'], 'a/m'],
  'a metafield with a suffix': [['a/m PHASE a 1'], 'a/m.r'],
  'an alias of a metafield': [['a/m PHASE a 1', '/ALIAS o a/m'], 'o'],
  'a metafield that is an alias': [['y PHASE a 1', '/ALIAS a/o y'], 'a/o'],
  'a metafield through an alias': [['a/m PHASE a 1', '/ALIAS o a'], 'o/m'],
  'a metafield with a leading dot': [['a/m PHASE a 1'], '.a/m'],
  'a hidden field': [['/HIDDEN a'], 'a'],
  'a leading dot': [[], '.a'],
  'a name in a namespace': [['n.y PHASE a 1'], 'n.y'],
  'a name that is a suffix, in a namespace': [['n.r PHASE a 1'], 'n.r.z'],
  'a name below NAMESPACE': [['/NAMESPACE n', 'y PHASE .a 1', 'sub.w PHASE y 1', '/NAMESPACE ""'], 'n.sub.w'],
  'INDEX below NAMESPACE': [['/NAMESPACE n', 'y PHASE INDEX 1', '/NAMESPACE ""'], 'n.y'],
  'a quoted name': [['"y #1" PHASE a 1'], 'y #1'],
};

function* codes() {
  for (const [name, [lines, code]] of Object.entries(CODES)) {
    const dirfile = (...more) => [format('a RAW UINT8 1', lines, more), data('a', 'UINT8', range(6, 11)), OPEN];
    yield {
      name: `a field is read by ${name}`,
      spec: 'dirfile-format(5) Field Codes',
      steps: [
        dirfile(),
        read(code),
        ask('validate spf eof bof native_type', code),
        code.includes('.') ? [] : ask('entry_type fragment_index hidden naliases aliases', code),
      ],
    };
    yield {
      name: `an input is named by ${name}`,
      spec: 'dirfile-format(5) Field Codes',
      steps: [dirfile(`x PHASE "${code}" 1`), read('x'), ask('entry', 'x')],
    };
  }
}

export default function* cases() {
  yield* settings();
  yield* versionsAndNamespaces();
  yield* references();
  yield* affixes();
  yield* codes();
}
