// What must hold on past a directive, an include or an edit: the flags of the open, aliases, references and byte order.
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import {
  ask,
  data,
  encodingFlag,
  file,
  FILES,
  format,
  lookTwice,
  open,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  read,
  REOPEN,
} from '../steps.mjs';

function* flags() {
  const EFFECTS = {
    GD_IGNORE_DUPS: [['k STRING one', 'k STRING two'], ask('get_string', 'k')],
    'GD_FORCE_ENDIAN | GD_BIG_ENDIAN': [['/ENDIAN little', 'a RAW INT16 1'], read('a')],
    'GD_FORCE_ENCODING | GD_UNENCODED': [['/ENCODING text', 'a RAW INT16 1'], read('a')],
    GD_PERMISSIVE: [['/VERSION 4', 'k STRING s'], ask('get_string', 'k')],
  };
  const PLACES = {
    'after a Version': (lines) => [format('/VERSION 9', lines)],
    'after a Version and an include': (lines) => [format('/VERSION 9', '/INCLUDE part', lines), file('part')],
    'in an included fragment': (lines) => [format('/VERSION 9', '/INCLUDE part'), file('part', lines)],
  };
  for (const [[flag, [lines, look]], [place, dirfile]] of product(Object.entries(EFFECTS), Object.entries(PLACES)))
    yield {
      name: `${flag} holds ${place}`,
      spec: 'gd_open(3) DESCRIPTION',
      isValid: true,
      steps: [dirfile(lines), data('a', 'INT16', [1, 2]), open(`GD_RDONLY | ${flag}`), look],
    };
  for (const flag of ['0', 'GD_PEDANTIC'])
    yield {
      name: `gd_include with ${flag} meets a directive with no slash`,
      spec: 'gd_include(3) DESCRIPTION',
      steps: [
        format(),
        file('part', 'FRAMEOFFSET 3'),
        OPEN_TO_WRITE,
        `gd_include("part", 0, ${flag})`,
        'gd_nfragments()',
      ],
    };
  for (const [flags, part] of [
    ['GD_PERMISSIVE', '/VERSION 8'],
    ['GD_PERMISSIVE | GD_PEDANTIC', ''],
  ])
    yield {
      name: `a dirfile that was opened with ${flags} is written in the Version that is chosen`,
      spec: 'gd_dirfile_standards(3) DESCRIPTION',
      steps: [
        [format('/VERSION 9', '/INCLUDE part', 'k STRING s'), file('part', part), open(`GD_RDWR | ${flags}`)],
        ['gd_dirfile_standards(7)', 'gd_rewrite_fragment(GD_ALL_FRAGMENTS)', REOPEN],
        'gd_dirfile_standards(GD_VERSION_CURRENT)',
      ],
    };
  yield {
    name: 'GD_EXCL means nothing without GD_CREAT',
    spec: 'gd_open(3) DESCRIPTION',
    steps: [format('k STRING s'), open('GD_RDWR | GD_EXCL'), EVERYTHING],
  };
  yield {
    name: 'a new dirfile has only the flags that it was given',
    spec: 'gd_open(3) DESCRIPTION',
    steps: [open('GD_RDWR | GD_CREAT'), 'gd_flags(0, 0)', 'gd_endianness(0)'],
  };
  for (const [name, version] of [...product(['VERSION', 'ENDIAN'], [4, 5, 7, 8]), ['a', 74], ['a', -54]])
    yield {
      name: `Version ${version} is asked for beside a field called ${name}`,
      spec: 'gd_dirfile_standards(3) DESCRIPTION',
      steps: [format(`${name} RAW UINT8 1`), OPEN, `gd_dirfile_standards(${version})`],
    };
}

function* aliases() {
  yield {
    name: 'an alias of an alias leads to a field that is defined after an include',
    spec: 'dirfile-format(5) DIRECTIVES',
    steps: [
      format('/ALIAS one two', '/ALIAS two k', '/INCLUDE part', 'k STRING s'),
      file('part'),
      OPEN,
      ask('get_string', 'one'),
    ],
  };
  yield {
    name: 'a metafield is missing below an alias of an alias that leads nowhere',
    spec: 'gd_validate(3) RETURN VALUE',
    refused: true,
    steps: [format('/ALIAS one two', '/ALIAS two absent'), OPEN, ask('validate', 'one/m')],
  };
  yield {
    name: 'a metafield is found through an alias of a parent in a namespace',
    spec: 'dirfile-format(5) Field Codes',
    isValid: true,
    steps: [format('n.p STRING s', 'n.p/meta STRING t', '/ALIAS o n.p'), OPEN, ask('get_string', 'o/meta')],
  };
  for (const [field, flag] of product(['o', 'p/o'], ['0', 'GD_REN_UPDB']))
    yield {
      name: `the alias ${field}, which leads nowhere, is renamed with ${flag}`,
      spec: 'gd_rename(3) DESCRIPTION',
      isValid: true,
      steps: [
        format('p STRING s', `/ALIAS ${field} absent`),
        OPEN_TO_WRITE,
        `gd_rename("${field}", "n", ${flag})`,
        lookTwice(ask('alias_target', field.replace('o', 'n'))),
      ],
    };
  for (const [call, name] of product(
    ['gd_madd_string("n.long", "%", "s")', 'gd_madd_alias("n.long", "%", "INDEX")'],
    ['a.b', '.b'],
  ))
    yield {
      name: `${call.split('(')[0]} refuses the name ${name} below a namespace`,
      spec: 'gd_add_bit(3) RETURN VALUE',
      refused: true,
      steps: [format('n.long STRING s'), OPEN_TO_WRITE, call.replace('%', name), EVERYTHING],
    };
  for (const line of ['p/.b STRING s', '/ALIAS o absent\n  | o STRING s'])
    yield {
      name: `${line.replace('\n  |', ', and then')} is refused`,
      spec: 'dirfile-format(5) Field Names',
      refused: true,
      steps: [format('/VERSION 10', 'p STRING s', line), OPEN],
    };
  for (const step of [
    'gd_madd_string("p", "n", "s")',
    'gd_madd_alias("p", "n", "INDEX")',
    'gd_delete("p/m", 0)',
    'gd_uninclude(1, 0)',
  ])
    yield {
      name: `no metafield is RAW after ${step}`,
      spec: 'gd_entry_list(3) DESCRIPTION',
      steps: [
        format('p STRING s', 'p/m STRING s', '/INCLUDE part'),
        file('part'),
        OPEN_TO_WRITE,
        step,
        'gd_mfield_list_by_type("p", GD_RAW_ENTRY)',
      ],
    };
}

function* references() {
  for (const [where, lines] of Object.entries({
    'the format': [format('a RAW UINT8 1')],
    'a fragment': [format('/INCLUDE one'), file('one', 'a RAW UINT8 1')],
  }))
    yield {
      name: `a dirfile opens once its only RAW field is deleted from ${where}`,
      spec: 'gd_delete(3) DESCRIPTION',
      isValid: true,
      steps: [lines, OPEN_TO_WRITE, 'gd_delete("a", 0)', REOPEN, 'gd_reference(null)'],
    };
  yield {
    name: 'a field is deleted beside one in another fragment',
    spec: 'gd_delete(3) DESCRIPTION',
    isValid: true,
    steps: [
      format('/INCLUDE one', '/INCLUDE two'),
      file('one', 'a RAW UINT8 1'),
      file('two', 'c RAW UINT8 1'),
      OPEN_TO_WRITE,
      'gd_reference("c")',
      'gd_delete("a", 0)',
      lookTwice('gd_reference(null)'),
    ],
  };
}

function* fragments() {
  const nested = (words) => [format('/INCLUDE one P'), file('one', `/INCLUDE two${words}`), file('two', 'x STRING s')];
  for (const [steps, words] of [
    [['n.Q', 'n.R'].map((prefix) => `gd_alter_affixes(2, "${prefix}", null)`), ' n.R'],
    [['n', ''].map((space) => `gd_fragment_namespace(2, "${space}")`), ''],
  ])
    yield {
      name: `${steps[1]} follows ${steps[0]}`,
      spec: 'gd_alter_affixes(3) DESCRIPTION',
      steps: [nested(''), OPEN_TO_WRITE, steps, EVERYTHING],
      outcome: nested(words),
    };
  for (const [encoding, type] of product(['none', 'sie', 'gzip', 'flac'], ['UINT8', 'INT16', 'FLOAT64'])) {
    const outcome = [format(`a RAW ${type} 1`), data('a', type, [1, 1, 2])];
    const written = (order) => [
      format(`/ENCODING ${encoding}`, `/ENDIAN ${order}`, `a RAW ${type} 1`),
      OPEN_TO_WRITE,
      put('a', type, 0, [1, 1, 2]),
      'gd_close()',
      OPEN_TO_WRITE,
    ];
    for (const [order, step] of [
      ['little', 'gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)'],
      ['big', `gd_alter_encoding(${encodingFlag(encoding === 'none' ? 'gzip' : 'none')}, 0, 1)`],
    ])
      yield {
        name: `${order}-endian ${type} in ${encoding} outlasts ${step}`,
        spec: `${step.split('(')[0]}(3) DESCRIPTION`,
        steps: [written(order), step, REOPEN, read('a')],
        outcome,
      };
  }
  for (const encoding of ['none', 'text'])
    yield {
      name: `single bytes in ${encoding} are moved to a fragment of the other byte order`,
      spec: 'gd_move(3) DESCRIPTION',
      isValid: true,
      steps: [
        format(`/ENCODING ${encoding}`, 'a RAW UINT8 1', '/INCLUDE sub/one', '/INCLUDE sub/two'),
        file('sub/one', 'b RAW UINT8 1'),
        file('sub/two', '/ENDIAN big'),
        OPEN_TO_WRITE,
        put('b', 'UINT8', 0, [1, 2]),
        'gd_flush(null)',
        'gd_move("b", 2, GD_REN_DATA)',
        lookTwice(ask('fragment_index', 'b'), read('b')),
        FILES,
      ],
    };
  yield {
    name: 'a field that has no file yet is moved within a folder',
    spec: 'gd_move(3) DESCRIPTION',
    isValid: true,
    steps: [
      format('/INCLUDE sub/one', '/INCLUDE sub/two'),
      file('sub/one', 'b RAW UINT8 1'),
      file('sub/two'),
      OPEN_TO_WRITE,
      'gd_move("b", 2, GD_REN_DATA)',
      ask('fragment_index', 'b'),
    ],
  };
  yield {
    name: 'a new field is read from a file of another encoding once that is stated',
    spec: 'gd_alter_encoding(3) DESCRIPTION',
    isValid: true,
    steps: [
      format('/ENCODING gzip', 'a RAW UINT8 1'),
      OPEN_TO_WRITE,
      put('a', 'UINT8', 0, [1, 2]),
      'gd_close()',
      format('/ENCODING none'),
      OPEN_TO_WRITE,
      'gd_add_raw("a", GD_UINT8, 1, 0)',
      'gd_alter_encoding(GD_GZIP_ENCODED, 0, 0)',
      read('a'),
    ],
    outcome: [format('a RAW UINT8 1'), data('a', 'UINT8', [1, 2])],
  };
  yield {
    name: 'a fragment with a datum is given another encoding',
    spec: 'gd_alter_encoding(3) DESCRIPTION',
    isValid: true,
    steps: [
      format('/ENCODING zzip archive'),
      OPEN_TO_WRITE,
      'gd_alter_encoding(GD_TEXT_ENCODED, 0, 0)',
      lookTwice('gd_encoding(0)'),
    ],
  };
  yield {
    name: 'gd_desync stops at a changed fragment before it meets a missing one',
    spec: 'gd_desync(3) DESCRIPTION',
    steps: [format('/INCLUDE part'), file('part'), OPEN, format(), 'remove("d/part")', 'gd_desync(0)'],
  };
}

export default function* cases() {
  yield* flags();
  yield* aliases();
  yield* references();
  yield* fragments();
}
