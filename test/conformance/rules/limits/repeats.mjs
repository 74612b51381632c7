// Calls that are made again and again, and fields that are nested deep: no count or file may be left over.
import { ask, cycled, data, file, format, OPEN, OPEN_TO_WRITE, product, put, range, read } from '../steps.mjs';

/** More than GetData's limit on nesting. */
const TIMES = 33;
const often = (step) => cycled([step], TIMES);

const CALLS = (field) => ({
  read: read(field, 'UINT8', 0, 1),
  written: put(field, 'UINT8', 0, [1]),
  sought: `gd_seek("${field}", 0, 0, GD_SEEK_SET)`,
  ...Object.fromEntries(
    ['bof', 'eof', 'spf', 'tell', 'native_type', 'flush'].map((call) => [`given to gd_${call}`, ask(call, field)]),
  ),
});
const sound = (...lines) => [format('a RAW UINT8 1', lines), data('a', 'UINT8', [1, 2]), OPEN_TO_WRITE];

function* repeatedCalls() {
  const FIELDS = {
    'a sound field': ['x LINCOM a 1 0'],
    'a loop': ['x LINCOM x 1 0'],
    'a field with no input': ['x LINCOM absent 1 0'],
    'a field with no parameter': ['x LINCOM a absent 0'],
  };
  for (const [[what, lines], [use, step]] of product(Object.entries(FIELDS), Object.entries(CALLS('x'))))
    if (!what.includes('parameter') || /read|written|native/.test(use))
      yield {
        name: `${what} is ${use} ${TIMES} times, and the next is unharmed`,
        spec: 'gd_error(3) DESCRIPTION',
        steps: [sound(lines), what === 'a loop' ? ask('validate', 'x') : [], often(step), CALLS('a')[use]],
      };
  yield {
    name: `${TIMES} reads from pointers that disagree leave the next unharmed`,
    spec: 'gd_getdata(3) RETURN VALUE',
    steps: [
      data('b', 'UINT8', [1, 2]),
      sound('b RAW UINT8 1', 'x MULTIPLY a b'),
      'gd_seek("a", 0, 1, GD_SEEK_SET)',
      often('gd_getdata("x", GD_HERE, 0, 0, 1, GD_UINT8)'),
      read('a'),
    ],
  };
}

function* nesting() {
  const chain = range(28).map((at) => `x${at + 1} LINCOM ${at ? `x${at}` : 'a'} 1 0`);
  yield {
    name: 'fields are nested 28 deep',
    spec: 'dirfile-format(5) Field Types',
    steps: [sound(chain), Object.values(CALLS('x28'))],
  };
  const names = range(TIMES).map((at) => `sub${at % 3}/p${at}`);
  yield {
    name: `${TIMES} fragments are included side by side`,
    spec: 'dirfile-format(5) DIRECTIVES',
    steps: [
      format(names.map((name) => `/INCLUDE ${name}`)),
      names.map((name) => file(name)),
      OPEN,
      'gd_nfragments()',
      `gd_fragmentname(${TIMES})`,
    ],
  };
  for (const name of ['sub/absent', 'sub/folder', 'absent/part', 'sub/bad'])
    yield {
      name: `including ${name} fails ${TIMES} times, and the next is unharmed`,
      spec: 'gd_include(3) RETURN VALUE',
      steps: [
        format(),
        file('sub/folder/part', 'k STRING s'),
        file('sub/bad', 'bad'),
        OPEN_TO_WRITE,
        often(`gd_include("${name}", 0, 0)`),
        'gd_include("sub/folder/part", 0, 0)',
        ask('fragment_index', 'k'),
      ],
    };
}

function* longLists() {
  for (const count of [8, 9, 10, 19, 20, 41])
    yield {
      name: `a field has ${count} aliases`,
      spec: 'gd_aliases(3) DESCRIPTION',
      steps: [
        format(
          'k STRING s',
          range(count).map((at) => `/ALIAS o${at} k`),
        ),
        OPEN,
        ask('aliases naliases', 'k'),
        'gd_strings()',
        'gd_match_entries("o", GD_ALL_FRAGMENTS, GD_ALL_ENTRIES, 0)',
      ],
    };
}

function* listedValues() {
  const KINDS = {
    'CONST COMPLEX128 1;2': ['constants', 'GD_COMPLEX128'],
    'CARRAY COMPLEX128 3;4': ['carrays', 'GD_COMPLEX128'],
    'STRING s': ['strings'],
    'SARRAY w': ['sarrays'],
  };
  for (const [[line, [call, type]], parent] of product(Object.entries(KINDS), ['', 'p/']))
    yield {
      name: `${parent ? 'gd_m' : 'gd_'}${call} follows aliases of aliases, and of what is hidden`,
      spec: 'gd_entry_list(3) DESCRIPTION',
      steps: [
        format(
          'p PHASE INDEX 0',
          ['a', 'b', 'h'].map((name) => `${parent}${name} ${line}`),
          `/HIDDEN ${parent}h`,
          Object.entries({ o: 'h', oo: 'o', ooo: 'oo' }).map(
            ([name, target]) => `/ALIAS ${parent}${name} ${parent}${target}`,
          ),
        ),
        OPEN,
        `gd_${parent && 'm'}${call}(${[parent && '"p"', type].filter(Boolean).join(', ')})`,
        `gd_entry_list(${parent ? '"p"' : 'null'}, GD_${line.split(' ')[0]}_ENTRY, 0)`,
      ],
    };
}

function* openFiles() {
  const COUNT = 'gd_open_limit(GD_OLIMIT_COUNT)';
  const names = ['a', 'b', 'c', 'e', 'f'];
  const start = (encoding) => [
    format(
      `/ENCODING ${encoding}`,
      'k CONST UINT8 1',
      names.map((name) => `${name} RAW UINT8 1`),
    ),
    OPEN_TO_WRITE,
  ];
  const writes = names.map((name, at) => put(name, 'UINT8', 0, [at, 9]));
  const reads = names.map((name) => read(name, 'UINT8'));
  for (const [encoding, limit] of product(['none', 'gzip'], [2, 3, 5, 12])) {
    yield {
      name: `${encoding} is written within a limit of ${limit} open files`,
      spec: 'gd_open_limit(3) DESCRIPTION',
      steps: [
        start(encoding),
        `gd_open_limit(${limit})`,
        'gd_open_limit(GD_OLIMIT_CURRENT)',
        writes.map((step) => [step, COUNT]),
        names.toReversed().map((name) => `gd_raw_close("${name}")`),
        COUNT,
        reads,
        COUNT,
        `gd_open_limit(${limit + 30})`,
        reads,
        COUNT,
      ],
    };
    if (encoding === 'none' && limit >= names.length)
      yield {
        name: `a limit of ${limit} counts the files that are open already`,
        spec: 'gd_open_limit(3) DESCRIPTION',
        steps: [
          start(encoding),
          writes,
          [1, 2].map(() => [`gd_open_limit(${limit})`, COUNT, 'gd_open_limit(GD_OLIMIT_NONE)']),
          `gd_open_limit(${limit})`,
          ['c', 'a', 'f', 'b', 'e'].map((name) => [`gd_raw_close("${name}")`, COUNT]),
          reads,
        ],
      };
  }
}

function* clearedErrors() {
  for (const step of [
    'gd_flags(0, 0)',
    'gd_mplex_lookback(1)',
    'gd_open_limit(GD_OLIMIT_CURRENT)',
    'gd_fragment_namespace(0, null)',
    'gd_madd_sarray("a", "m", 1, ["s"])',
    'gd_put_carray("k", GD_UINT8, UINT8[2])',
    'gd_put_sarray("s", ["new"])',
    put('a', 'UINT8', 0, [1]),
  ])
    yield {
      name: `${step.split('(')[0]} clears the error of the call before`,
      spec: 'gd_error(3) DESCRIPTION',
      steps: [
        sound('k CONST UINT8 1', 's STRING old'),
        ask('validate', 'absent'),
        step,
        'gd_error_count()',
        'gd_get_constant("k", GD_UINT8)',
        ask('get_string', 's'),
      ],
    };
}

export default function* cases() {
  yield* repeatedCalls();
  yield* nesting();
  yield* longLists();
  yield* listedValues();
  yield* openFiles();
  yield* clearedErrors();
}
