// Names of many lengths, long lists and long fields: where a buffer that is a little too small shows.
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import {
  ask,
  cycled,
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
  samples,
} from '../steps.mjs';

/** Allocators round up to 16 bytes, so a missing byte matters at only one length in 16. */
const NAMES = range(16, 14).map((length) => 'abcdefghijklmnopqrstuvwxyz012'.slice(0, length));
export const forEach = (step) => NAMES.map(step);

function* names() {
  const PARENT = 'a_parent_with_a_long_name';
  const start = [format('/ENCODING gzip', `${PARENT} STRING s`), OPEN_TO_WRITE];
  const CALLS = {
    gd_add_string: (name) => `gd_add_string("${name}", "s", 0)`,
    'gd_add_string, below a parent,': (name) => `gd_add_string("${PARENT}/${name}", "s", 0)`,
    gd_madd_string: (name) => `gd_madd_string("${PARENT}", "${name}", "s")`,
    gd_add_alias: (name) => `gd_add_alias("${name}", "${PARENT}", 0)`,
    gd_madd_alias: (name) => `gd_madd_alias("${PARENT}", "${name}", "INDEX")`,
    gd_alter_spec: (name) => [`gd_add_spec("${name} BIT INDEX 1", 0)`, `gd_alter_spec("${name} BIT INDEX 2", 0)`],
    gd_malter_spec: (name) => [
      `gd_madd_spec("${name} BIT INDEX 0", "${PARENT}")`,
      `gd_malter_spec("${name} BIT INDEX 1", "${PARENT}", 0)`,
    ],
    gd_putdata: (name) => [`gd_add_raw("${name}", GD_UINT8, 1, 0)`, put(name, 'UINT8', 0, [1])],
  };
  for (const [call, step] of Object.entries(CALLS))
    yield {
      name: `${call} takes names of 16 lengths`,
      spec: 'dirfile-format(5) Field Names',
      isValid: true,
      steps: [start, forEach(step), lookTwice(EVERYTHING)],
    };
  for (const parent of ['', 'p/'])
    yield {
      name: `a ${parent ? 'meta' : ''}field that is in use takes names of 16 lengths in turn`,
      spec: 'gd_rename(3) DESCRIPTION',
      isValid: true,
      steps: [
        format('p STRING s', `${parent}k CONST UINT8 1`, `x PHASE INDEX ${parent}k.m`),
        OPEN_TO_WRITE,
        forEach((name, at) => `gd_rename("${parent}${NAMES[at - 1] ?? 'k'}", "${name}", GD_REN_UPDB)`),
        lookTwice(EVERYTHING, ask('entry', 'x')),
      ],
    };
  yield {
    name: 'parents have names of 16 lengths',
    spec: 'dirfile-format(5) Field Names',
    steps: [format(forEach((name) => [`${name} STRING s`, `${name}/m STRING t`])), OPEN, EVERYTHING],
  };
  yield {
    name: 'a missing field has a name of 5,000 letters',
    spec: 'gd_error(3) DESCRIPTION',
    steps: [format(), OPEN, ask('validate', 'x'.repeat(5000)), 'gd_nfields()'],
  };
}

function* affixes() {
  const dirfile = [format('/INCLUDE one '), file('one', '/INCLUDE two'), file('two', 'x STRING s', 'x/m STRING s')];
  const EDITS = {
    prefixes: (name) => `gd_alter_affixes(2, "${name}", null)`,
    suffixes: (name) => `gd_alter_affixes(2, null, "${name}")`,
    namespaces: (name) => `gd_fragment_namespace(2, "${name}")`,
    'prefixes in namespaces': (name) => `gd_alter_affixes(2, "${name}.P", null)`,
  };
  for (const [what, step] of Object.entries(EDITS))
    yield {
      name: `a fragment takes ${what} of 16 lengths in turn`,
      spec: 'gd_alter_affixes(3) DESCRIPTION',
      steps: [dirfile, OPEN_TO_WRITE, forEach(step), EVERYTHING],
    };
  for (const [what, words] of Object.entries({ prefixes: '%', suffixes: '"" %', namespaces: '%.' }))
    yield {
      name: `includes have ${what} of 16 lengths, and includes of their own`,
      spec: 'dirfile-format(5) DIRECTIVES',
      steps: [
        format(forEach((name) => `/INCLUDE one ${words.replace('%', name)}`)),
        file('one', '/INCLUDE two', `/INCLUDE two ${words.replace('%', 'n')}`),
        file('two', 'x PHASE INDEX 1'),
        OPEN,
        EVERYTHING,
      ],
    };
}

function* paths() {
  yield {
    name: 'fragments lie in folders of 16 lengths',
    spec: 'gd_desync(3) DESCRIPTION',
    steps: [
      format(forEach((name) => `/INCLUDE ${name}/part`)),
      forEach((name) => file(`${name}/part`)),
      OPEN,
      'gd_desync(GD_DESYNC_PATHCHECK)',
      `append("d/${NAMES.at(-1)}/part", "k STRING s\\n")`,
      'gd_desync(GD_DESYNC_PATHCHECK)',
    ],
  };
  yield {
    name: 'folders of 16 lengths hold no format file',
    spec: 'gd_open(3) RETURN VALUE',
    refused: true,
    steps: forEach((name) => [`mkdir("${name}")`, `gd_open("$DIR/${name}", GD_RDONLY)`, 'gd_discard()']),
  };
  yield {
    name: 'GD_TRUNC removes files of 16 lengths',
    spec: 'gd_open(3) DESCRIPTION',
    steps: [format(), forEach((name) => file(name)), open('GD_RDWR | GD_TRUNC'), FILES],
  };
}

function* longLists() {
  const COUNT = 41;
  const words = JSON.stringify(range(COUNT).map((at) => `w${at}`));
  for (const [field, step] of [
    ['x', `gd_add_sarray("x", ${COUNT}, ${words}, 0)`],
    ['p/x', `gd_madd_sarray("p", "x", ${COUNT}, ${words})`],
    ['x', `gd_add({field: "x", field_type: GD_SARRAY_ENTRY, array_len: ${COUNT}})`],
    ['p', [`gd_alter_sarray("p", ${COUNT})`, `gd_put_sarray("p", ${words})`]],
  ])
    yield {
      name: `${[step].flat().at(-1).split('(')[0]} makes a SARRAY of ${COUNT}`,
      spec: 'gd_add_bit(3) DESCRIPTION',
      isValid: true,
      steps: [format('p SARRAY s'), OPEN_TO_WRITE, step, lookTwice(ask('get_sarray', field))],
    };
  yield {
    name: `a CARRAY of ${COUNT} is cut to 3`,
    spec: 'gd_alter_bit(3) DESCRIPTION',
    steps: [
      format(`x CARRAY INT8 ${range(COUNT).join(' ')}`),
      OPEN_TO_WRITE,
      'gd_alter_carray("x", GD_FLOAT64, 3)',
      lookTwice('gd_get_carray("x", GD_FLOAT64)'),
    ],
    outcome: format('x CARRAY FLOAT64 0 1 2'),
  };
  const fields = range(13).map((at) => `f${at}`);
  for (const step of [
    'gd_alter_encoding(GD_TEXT_ENCODED, 0, 1)',
    'gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)',
    'gd_alter_frameoffset(1, 0, 1)',
  ])
    yield {
      name: `${fields.length} fields outlast ${step}`,
      spec: `${step.split('(')[0]}(3) DESCRIPTION`,
      isValid: true,
      steps: [
        format(fields.map((name) => `${name} RAW INT16 1`)),
        fields.map((name, at) => data(name, 'INT16', [0, at])),
        OPEN_TO_WRITE,
        step,
        REOPEN,
        fields.map((name) => read(name, 'INT16', 1, 2)),
      ],
    };
  for (const [verb, kind] of product(['add', 'madd'], ['lincom', 'clincom', 'polynom', 'cpolynom'])) {
    const numbers = (count) => `[${cycled(['1.0'], kind.startsWith('c') ? 2 * count : count).join(', ')}]`;
    const parts = kind.endsWith('lincom')
      ? [JSON.stringify(cycled(['x'], COUNT)), numbers(COUNT), numbers(COUNT)]
      : ['"x"', numbers(COUNT + 1)];
    const words = verb === 'add' ? ['"y"', COUNT, ...parts, 0] : ['"x"', '"y"', COUNT, ...parts];
    yield {
      name: `gd_${verb}_${kind} refuses a count of ${COUNT}`,
      spec: 'gd_add_bit(3) RETURN VALUE',
      refused: true,
      steps: [format('x BIT INDEX 1'), OPEN_TO_WRITE, `gd_${verb}_${kind}(${words.join(', ')})`, EVERYTHING],
    };
  }
  for (const count of [4, -1])
    yield {
      name: `a LINCOM cannot be given ${count} terms`,
      spec: 'gd_alter_entry(3) RETURN VALUE',
      refused: true,
      steps: [
        format('x LINCOM INDEX 1 2'),
        OPEN_TO_WRITE,
        `gd_alter_entry("x", {field_type: GD_LINCOM_ENTRY, n_fields: ${count}}, 0)`,
        ask('entry', 'x'),
      ],
    };
}

/** GetData converts 9 million bytes at a time. */
function* longFields() {
  const LAST = 4_600_003;
  const ends = [read('a', 'INT16', 0, 3), read('a', 'INT16', LAST - 5, 9), 'gd_nframes()'];
  const stored = [
    data('a', 'INT16', [1, 2]),
    `truncate("d/a", ${2 * (LAST - 4)})`,
    `append("d/a", ${samples('INT16', [3, 4, 5, 6, 7])})`,
  ];
  const dirfile = [format('a RAW INT16 1'), stored];
  for (const step of ['gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)', 'gd_alter_raw("a", GD_INT32, 0, 1)'])
    yield {
      name: `a field of 9 MB outlasts ${step}`,
      spec: 'gd_alter_entry(3) DESCRIPTION',
      steps: [dirfile, OPEN_TO_WRITE, step, REOPEN, ends],
      outcome: dirfile,
    };
  yield {
    name: 'a gzip field of 9 MB is written at each end in turn',
    spec: 'gd_putdata(3) DESCRIPTION',
    steps: [
      format('/ENCODING gzip', 'a RAW INT16 1'),
      [
        [LAST - 4, [3, 4, 5]],
        [0, [1, 2]],
        [LAST - 1, [6, 7]],
      ].map((piece) => [OPEN_TO_WRITE, put('a', 'INT16', ...piece), 'gd_close()']),
      OPEN,
      ends,
    ],
    outcome: dirfile,
  };
}

export default function* cases() {
  yield* names();
  yield* affixes();
  yield* paths();
  yield* longLists();
  yield* longFields();
}
