// Numbers at the ends of what can be read, escapes in a row, and lines with next to nothing on them.
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import { ask, data, file, format, OPEN, quoted, read } from '../steps.mjs';

const spec = 'dirfile-format(5) SYNTAX';
const HUGE = '9223372036854775808';

function* numbers() {
  for (const [type, word] of [
    ['UINT8', '0.5'],
    ['UINT8', '0.0'],
    ['UINT64', '18446744073709551615;0'],
    ['COMPLEX128', `1;${HUGE}0000`],
    ['COMPLEX128', `1;${HUGE}.5e1`],
    ['FLOAT64', `${HUGE}e1`],
    ['COMPLEX128', `${HUGE};${HUGE}`],
  ])
    yield {
      name: `a ${type} constant is written ${word}`,
      spec,
      isValid: true,
      steps: [
        format(`k CONST ${type} ${word}`, 'after CONST INT64 -9007199254740993'),
        OPEN,
        `gd_get_constant("k", GD_${type})`,
        'gd_get_constant("after", GD_INT64)',
      ],
    };
  yield {
    name: 'a whole number is read exactly after one that is too large',
    spec,
    steps: [format('x PHASE INDEX 1e999', 'k CONST INT64 9007199254740993'), OPEN, 'gd_get_constant("k", GD_INT64)'],
  };
}

/** The callback tells which fault was found. */
function* faults() {
  for (const line of [
    `k CONST UINT64 ${HUGE}x`,
    `k CONST COMPLEX128 1;${HUGE}x`,
    'x LINCOM 0',
    'x LINCOM 9 a 1 0',
    'x LINCOM 100 a 1 0',
    'x MPLEX a b k -1',
    'x BIT a -1 k',
    '/META p m',
    '/META p m JUNK',
    '/ALIAS x',
    'INDEX BIT a 70',
    'INDEX JUNK',
    'k STRING \\u10FFFF0',
    'k STRING "\\0',
    'k STRING "\\x0g',
    'k STRING "\\u0g',
  ])
    yield {
      name: `the callback is told what is wrong with ${line}`,
      spec: 'gd_open(3) DESCRIPTION',
      steps: [format('p STRING s', line), 'gd_cbopen("$DIR/d", GD_RDONLY, [GD_SYNTAX_IGNORE])', EVERYTHING],
    };
  for (const action of ['GD_SYNTAX_ABORT', 'GD_SYNTAX_CONTINUE'])
    yield {
      name: `two lines that are too short meet ${action}`,
      spec: 'gd_open(3) DESCRIPTION',
      steps: [format('x RAW', 'y RAW'), `gd_cbopen("$DIR/d", GD_RDONLY, [${action}, GD_SYNTAX_IGNORE])`],
    };
}

function* escapes() {
  for (const letter of 'abefnrtv')
    yield {
      name: `another escape follows \\${letter}`,
      spec: 'dirfile-format(5) Tokens',
      steps: [format(`k STRING \\${letter}\\t1\\x41`), OPEN, ask('get_string', 'k')],
    };
}

function* bareLines() {
  for (const text of ['x', 'k STRING s\nx'])
    yield {
      name: `the last line of ${quoted(text)} is refused`,
      spec,
      refused: true,
      steps: [`write("d/format", ${quoted(text)})`, OPEN],
    };
  for (const text of ['\n0 0\n4 8\n', '0 0\n\n4 8\n\n', '# x y\n0 0\n# more\n4 8'])
    yield {
      name: `the table ${quoted(text)} has two rows`,
      spec: 'dirfile-format(5) Field Types',
      isValid: true,
      steps: [format('x LINTERP INDEX table'), `write("d/table", ${quoted(text)})`, OPEN, read('x')],
    };
  yield {
    name: 'a datum of one encoding is forgotten with it',
    spec: 'dirfile-format(5) DIRECTIVES',
    steps: [
      format('/ENCODING zzip archive', '/ENCODING text', '/ENCODING none', 'a RAW UINT8 1'),
      data('a', 'UINT8', [1]),
      OPEN,
      read('a'),
      'gd_close()',
    ],
  };
  yield {
    name: 'a fragment whose prefix is a dot stays in its namespace',
    spec: 'dirfile-format(5) DIRECTIVES',
    steps: [format('/NAMESPACE n', '/INCLUDE part .', '/INCLUDE part P'), file('part', 'k STRING s'), OPEN, EVERYTHING],
  };
}

export default function* cases() {
  yield* numbers();
  yield* faults();
  yield* escapes();
  yield* bareLines();
}
