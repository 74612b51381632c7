// Input that is one step from valid, and valid input that is one step from being taken for something else.
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import {
  ask,
  data,
  file,
  format,
  INTEGERS,
  open,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  quoted,
  range,
  read,
  REOPEN,
} from '../steps.mjs';

const SYNTAX = 'dirfile-format(5) SYNTAX';

function* words() {
  const TESTS = ['EQ', 'NE', 'GE', 'GT', 'LE', 'LT', 'SET', 'CLR'];
  for (const head of 'ELGNSC')
    yield {
      name: `no WINDOW test starts with ${head} and ends like another`,
      spec: SYNTAX,
      refused: true,
      steps: ['Q', 'E', 'T', 'ET', 'LR']
        .filter((tail) => !TESTS.includes(head + tail))
        .map((tail) => [format(`x WINDOW INDEX INDEX ${head}${tail} 1`), OPEN, 'gd_close()']),
    };
  for (const line of [
    'k CONST UINT8 -1.5',
    'k CONST UINT8 -0.5',
    'k CONST INT64 9223372036854775808',
    `k CARRAY UINT8 ${range(20).join(' ')} "`,
  ])
    yield { name: `the line ${line} is refused`, spec: SYNTAX, refused: true, steps: [format(line), OPEN] };
  yield {
    name: 'lines of spaces and indented comments are passed over, and counted',
    spec: SYNTAX,
    steps: [
      'write("d/format", " \\t\\n  # note\\nk STRING \\\\v0\\n\\nbad\\n")',
      'gd_cbopen("$DIR/d", GD_RDONLY, [GD_SYNTAX_IGNORE])',
      ask('get_string', 'k'),
    ],
  };
  for (const count of [11, 12, 13])
    yield {
      name: `a SARRAY has an escape after ${count} words`,
      spec: 'dirfile-format(5) Tokens',
      steps: [format(`k SARRAY ${range(count).join(' ')} \\x41b \\ c "d" e`), OPEN, ask('get_sarray', 'k')],
    };
  for (const name of 'riam')
    yield {
      name: `the input sub.${name} is rewritten beside a field called sub`,
      spec: 'dirfile-format(5) Field Codes',
      steps: [
        format('sub PHASE INDEX 1', `sub.${name} PHASE INDEX 2`, `x PHASE sub.${name}.z 0`, `y PHASE sub.${name} 0`),
        OPEN_TO_WRITE,
        ['x', 'y'].map((code) => read(code)),
        'gd_rewrite_fragment(0)',
        REOPEN,
        ['x', 'y'].map((code) => read(code)),
      ],
      isValid: true,
    };
  for (const [pattern, flags] of product(['^a|b$', 'a+', 'A', 'a b'], ['0', 'GD_REGEX_EXTENDED', 'GD_REGEX_ICASE']))
    yield {
      name: `the pattern ${pattern} with ${flags}`,
      spec: 'gd_match_entries(3) DESCRIPTION',
      steps: [
        format(['aa', 'cb', 'a+', 'A', '"a b"'].map((name) => `${name} STRING s`)),
        OPEN,
        `gd_match_entries(${quoted(pattern)}, GD_ALL_FRAGMENTS, GD_ALL_ENTRIES, ${flags})`,
      ],
    };
}

function* codes() {
  const refusal = (name, step, ...lines) => ({
    name,
    spec: 'gd_error(3) DESCRIPTION',
    refused: true,
    steps: [format('/ENCODING none', lines), OPEN_TO_WRITE, step, EVERYTHING],
  });
  for (const type of [0, 20, 31, 32])
    yield refusal(`gd_add refuses the entry type ${type}`, `gd_add({field: "y", field_type: ${type}})`);
  for (const type of [16, 35, 48, 129, 130, 144, 260, 164])
    yield refusal(`gd_add_raw refuses the data type ${type}`, `gd_add_raw("y", ${type}, 1, 0)`);
  for (const [kind, members, names] of [
    ['BIT', 'bitnum: 0, numbits: 0', '"k", null'],
    ['BIT', 'bitnum: -1, numbits: 1', 'null, "k"'],
    ['MPLEX', 'count_val: 0, period: -1', '"k", null'],
  ])
    yield refusal(
      `gd_add refuses ${members} beside a name`,
      `gd_add({field: "y", field_type: GD_${kind}_ENTRY, in_fields: ["INDEX", "INDEX"], ${members}, scalar: [${names}], scalar_ind: [-1, -1]})`,
      'k CONST UINT8 1',
    );
  for (const line of ['x/m STRING s', '/ALIAS o x'])
    yield refusal(`a field is not deleted from under ${line}`, 'gd_delete("x", 0)', 'x STRING s', line);
  for (const step of ['gd_add_alias("o", "x", 0)', 'gd_add_string("o", "s", 0)', 'gd_rename("x", "o", 0)'])
    yield refusal(`${step} is refused beside an alias that leads nowhere`, step, 'x STRING s', '/ALIAS o absent');
  for (const line of ['/ALIAS o x', 'o STRING s'])
    yield {
      name: `${line} is a duplicate of an alias that leads nowhere`,
      spec: SYNTAX,
      refused: true,
      steps: [format('/ALIAS o absent', line), OPEN],
    };
}

/** GetData keeps one list for each entry type, and RAW is the first. */
function* listsOfRawFields() {
  const look = 'gd_field_list_by_type(GD_RAW_ENTRY)';
  for (const step of [
    'gd_add_raw("n", GD_UINT8, 1, 0)',
    'gd_add_spec("n RAW UINT8 1", 0)',
    'gd_add_alias("n", "a", 0)',
    'gd_delete("b", 0)',
    'gd_rename("b", "n", 0)',
    'gd_hide("b")',
    'gd_unhide("h")',
    'gd_uninclude(1, 0)',
    'gd_include("other", 0, 0)',
  ])
    for (const isListed of [true, false])
      yield {
        name: `the RAW fields are ${isListed ? 'listed before and' : 'first listed'} after ${step}`,
        spec: 'gd_entry_list(3) DESCRIPTION',
        steps: [
          format(
            '/ENCODING none',
            [...'abh'].map((name) => `${name} RAW UINT8 1`),
            '/HIDDEN h',
            '/INCLUDE part',
          ),
          file('part', 'c RAW UINT8 1'),
          file('other', 'e RAW UINT8 1'),
          OPEN_TO_WRITE,
          isListed ? look : [],
          step,
          look,
        ],
      };
}

function* storedSamples() {
  for (const type of INTEGERS) {
    const bits = BigInt(/\d+/.exec(type)[0]);
    const values = type.startsWith('U')
      ? [2n ** bits - 1n, 0, 2n ** (bits - 1n)]
      : [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n, -1];
    yield {
      name: `text holds the ends of the range of ${type}`,
      spec: 'dirfile-encoding(5) DESCRIPTION',
      steps: [format('/ENCODING text', `a RAW ${type} 1`), file('a.txt', values.map(String)), OPEN, read('a', type)],
      outcome: [format(`a RAW ${type} 1`), data('a', type, values)],
    };
  }
  // FLAC is decoded in blocks of 4,096 samples.
  for (const [type, first] of product(['INT8', 'INT16', 'INT64'], [4090, 4096]))
    yield {
      name: `flac ${type} is read across a block, from sample ${first}`,
      spec: 'dirfile-encoding(5) DESCRIPTION',
      steps: [
        format('/ENCODING flac', `a RAW ${type} 1`),
        OPEN_TO_WRITE,
        put('a', type, 4088, range(20, 1)),
        REOPEN,
        [first, first + 6, first - 2].map((start) => read('a', type, start, 12)),
      ],
      outcome: [format('/FRAMEOFFSET 4088', `a RAW ${type} 1`), data('a', type, range(20, 1))],
    };
  const orders = product(...range(4).map(() => range(4))).filter((xs) => new Set(xs).size === 4);
  for (const xs of orders.map((order) => order.join(' ')))
    yield {
      name: `a LINTERP table whose inputs go ${xs}`,
      spec: 'dirfile-format(5) Field Types',
      steps: [
        format('a RAW FLOAT64 1', 'x LINTERP a table'),
        data('a', 'FLOAT64', [0.5, 2.5, 1.5, -1, 4]),
        file(
          'table',
          xs.split(' ').map((x) => `${x} ${x * x}`),
        ),
        OPEN,
        read('x', 'FLOAT64', 0, 5),
      ],
    };
}

function* openings() {
  yield {
    name: 'a fragment is called RAW',
    spec: 'dirfile-format(5) DIRECTIVES',
    steps: [format('/INCLUDE RAW P'), file('RAW', 'x STRING s'), OPEN, EVERYTHING],
  };
  for (const flags of ['GD_EXCL', 'GD_PEDANTIC | GD_PERMISSIVE'])
    yield {
      name: `a dirfile that exists is opened with ${flags}`,
      spec: 'gd_open(3) DESCRIPTION',
      steps: [
        format('/VERSION 4', 'x RAW c 1', /PED/.test(flags) && 'y RAW UINT8 1'),
        open(`GD_RDWR | ${flags}`),
        EVERYTHING,
      ],
    };
  yield {
    name: 'a syntax error in an included fragment is told once the rest is read',
    spec: 'gd_open(3) DESCRIPTION',
    steps: [
      format('/INCLUDE one', '/INCLUDE two'),
      file('one', 'x STRING s', 'y RAW BAD 1', 'z CONST UINT8 1'),
      file('two'),
      'gd_cbopen("$DIR/d", GD_RDONLY, [GD_SYNTAX_CONTINUE])',
    ],
  };
}

export default function* cases() {
  yield* words();
  yield* codes();
  yield* listsOfRawFields();
  yield* storedSamples();
  yield* openings();
}
