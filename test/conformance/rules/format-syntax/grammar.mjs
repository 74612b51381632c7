// Lines of a format file: parameters, literals, escapes and names; each mistake; and what each Version allows.
import { ask, data, file, format, OPEN, open, product, quoted, range, read, VERSIONS } from '../steps.mjs';
import { DERIVED, needsOf, returnTypeOf } from '../vectors.mjs';

const PARAMETERS = 'dirfile-format(5) Field Parameters';

/** The places of a line's numeric parameters. */
function parametersOf(line) {
  const words = line.split(' ');
  return range(words.length).filter((at) => /^-?\d/.test(words[at]) && !(words[0] === 'LINCOM' && at === 1));
}

export const PARAMETRISED = {
  ...DERIVED,
  RAW: 'RAW UINT8 2',
  'WINDOW EQ': 'WINDOW a b EQ 2',
  'WINDOW SET': 'WINDOW a b SET 2',
};

/** `line` with each number taken from a scalar, and the lines of those scalars. */
export function withScalars(line, source) {
  const words = line.split(' ');
  const places = parametersOf(line);
  const values = places.map((at) => words[at]);
  places.forEach((at, nth) => (words[at] = source === 'CONST' ? `k${nth}` : `k<${nth + 1}>`));
  const scalars =
    source === 'CONST'
      ? values.map((value, nth) => `k${nth} CONST INT16 ${value}`)
      : [`k CARRAY FLOAT64 99 ${values.join(' ')}`];
  return places.length > 0 && { line: words.join(' '), scalars };
}

function* scalarParameters() {
  for (const [[kind, literal], source] of product(Object.entries(PARAMETRISED), ['CONST', 'CARRAY'])) {
    const { line, scalars } = withScalars(literal, source);
    if (!line) continue;
    const { lines, files } = needsOf(literal);
    const dirfile = (...defined) => [
      format(lines, `x ${line}`, defined),
      files,
      kind === 'RAW' ? data('x', 'UINT8', range(8)) : [],
      OPEN,
    ];
    const look = `gd_getdata("x", 1, 0, 3, 0, GD_${returnTypeOf(line)})`;
    yield {
      name: `${kind} takes its parameters from a ${source}`,
      spec: PARAMETERS,
      steps: [dirfile(scalars), look, ask('entry validate', 'x')],
    };
    if (source === 'CONST' && kind !== 'PHASE behind')
      yield {
        name: `${kind} lacks its last parameter`,
        spec: PARAMETERS,
        refused: true,
        steps: [dirfile(scalars.slice(0, -1)), look, ask('validate', 'x')],
      };
  }
  for (const [name, line] of Object.entries({
    LINCOM: 'LINCOM 1 INDEX k 1',
    'LINCOM offset': 'LINCOM 1 INDEX 1 k',
    POLYNOM: 'POLYNOM INDEX 1 k',
    RECIP: 'RECIP INDEX k',
  })) {
    yield {
      name: `${name} takes a complex CONST`,
      spec: PARAMETERS,
      steps: [
        format('k CONST COMPLEX128 2;4', `x ${line}`),
        OPEN,
        read('x', 'COMPLEX128', 1, 2),
        ask('native_type entry', 'x'),
      ],
    };
  }
  for (const [name, lines] of Object.entries({
    'a STRING': ['k STRING 1', 'x PHASE INDEX k'],
    'a rate of zero': ['k CONST UINT8 0', 'x RAW UINT8 k'],
    'a negative period': ['k CONST INT8 -1', 'x MPLEX INDEX INDEX 0 k'],
  }))
    yield {
      name: `a parameter cannot be ${name}`,
      spec: PARAMETERS,
      refused: true,
      steps: [format(lines), OPEN, read('x')],
    };
}

const LITERALS = [
  '+7',
  '-0x1F',
  '0X1f',
  '017',
  '08.5',
  '1e2',
  '1E-2',
  '.5',
  '5.',
  '-0.0',
  '0x1p4',
  '0x.8',
  'inf',
  '-Inf',
  'INFINITY',
  'NaN',
  '1e308',
  '9223372036854775807',
  '9223372036854775808',
  '18446744073709551616',
  '-9223372036854775809',
  '2;0',
  '0;2',
  '-1.5;-0x10',
  '1e1;1e-1',
  '3;18446744073709551615',
];

function* literals() {
  for (const literal of LITERALS) {
    const type = literal.includes(';') ? 'COMPLEX128' : 'FLOAT64';
    yield {
      name: `the literal ${literal} as a parameter`,
      spec: PARAMETERS,
      steps: [format(`x RECIP INDEX ${literal}`), OPEN, read('x', type, 1, 1), ask('entry', 'x')],
    };
    yield {
      name: `the literal ${literal} as a CONST`,
      spec: PARAMETERS,
      steps: [format(`k CONST ${type} ${literal}`), OPEN, `gd_get_constant("k", GD_${type})`],
    };
  }
  for (const [type, literal] of product(
    ['UINT64', 'INT64', 'FLOAT64'],
    ['0', '12.75', '-3', '5;0', '5;1', '12abc', '""', '1;', '1;x'],
  )) {
    if (type === 'UINT64' && literal === '-3') continue;
    yield {
      name: `the literal ${literal} as ${type}`,
      spec: PARAMETERS,
      steps: [format(`k CONST ${type} ${literal}`), OPEN, `gd_get_constant("k", GD_${type})`],
    };
  }
  for (const [kind, length] of product(['CARRAY', 'SARRAY'], [1, 11, 12, 13, 14, 26, 27, 40])) {
    const [head, getter] =
      kind === 'CARRAY' ? ['CARRAY UINT8', 'gd_get_carray("k", GD_UINT8)'] : ['SARRAY', 'gd_get_sarray("k")'];
    yield {
      name: `a ${kind} of ${length}`,
      spec: 'dirfile-format(5) Field Types',
      steps: [format(`k ${head} ${range(length, 1).join(' ')} # end`), OPEN, getter, ask('array_len', 'k')],
    };
  }
}

const TOKENS =
  String.raw`\0011 \0377 \x011 \7 \18 \77 \177 \377 \400 \47z \x7 \xg \xff \xFF \x0A \x0 \x00 \xaB \x9: \x9@ \x9G \x9/ \u41 \u7f \u80 \u7ff \u800 \uffff \u10000 \u10FFFF \u110000 \u0000041 \u00000411 \u0 \ug \u41z \0 \8 \x \u \"\" "\"" "a""b" a\#b "\\" a\ b "\101" "\x41" "\u41" \101\102 \x41\x42 \u41\u42 "'" a'b`.split(
    /(?<!\\) /,
  );

function* tokens() {
  for (const token of [...TOKENS, '\\x41bc', '\\101\\102c', '\\"ab', '\\ \\ a']) {
    yield {
      name: `the token ${token}`,
      spec: 'dirfile-format(5) Tokens',
      steps: [format(`s STRING ${token} # end`), OPEN, ask('get_string', 's')],
    };
  }
  for (const [name, text] of Object.entries({
    words: 'one "t w o" th\\x72ee # four',
    'an open quote': 'one "two',
    'a last backslash': 'one two\\',
    'a last escape': 'a\\101 b\\x41 c\\u41',
    nothing: '  ',
  })) {
    yield {
      name: `gd_strtok splits ${name}`,
      spec: 'gd_strtok(3) DESCRIPTION',
      steps: [
        format(),
        OPEN,
        `gd_strtok(${quoted(text)})`,
        range(3).map(() => 'gd_strtok(null)'),
        'gd_strtok("again")',
      ],
    };
  }
}

const MISTAKES = [
  'x RAW UINT8',
  'x RAW UINT7 1',
  'x RAW UINT8 -1',
  'x RAW UINT8 1;1',
  'x RAW NULL 1',
  'x RAW STRING 1',
  'x RAW q 1',
  'x RAW INT 1',
  'x RAW FLOAT16 1',
  'x RAW COMPLEX32 1',
  'x RAW UINT88 1',
  'x LINCOM',
  'x LINCOM 1',
  'x LINCOM 0 a 1 0',
  'x LINCOM 1 a 1',
  'x LINCOM 2 a 1 0 a 1',
  'x LINCOM 3 a 1 0 a 1 0 a 1',
  'x LINCOM a 1',
  'x LINCOM a 1 0 a',
  'x LINCOM a 1 0 a 1',
  'x LINCOM a 1 0 a 1 0 a 1 0 a 1 0',
  'x LINTERP a',
  'x BIT a',
  'x BIT a -1',
  'x BIT a 64',
  'x BIT a 0 0',
  'x BIT a 0 65',
  'x BIT a 63 2',
  'x BIT a 1;1',
  'x SBIT a',
  'x SBIT a 1 64',
  'x MULTIPLY a',
  'x DIVIDE a',
  'x RECIP a',
  'x PHASE a',
  'x PHASE a 1;1',
  'x POLYNOM a 1',
  'x WINDOW a a EQ',
  'x WINDOW a a eq 1',
  'x WINDOW a a E 1',
  'x WINDOW a a EQQ 1',
  'x WINDOW a a GX 1',
  'x WINDOW a a GEE 1',
  'x WINDOW a a GTT 1',
  'x WINDOW a a LX 1',
  'x WINDOW a a LEE 1',
  'x WINDOW a a LTT 1',
  'x WINDOW a a NEE 1',
  'x WINDOW a a NX 1',
  'x WINDOW a a SE 1',
  'x WINDOW a a SXT 1',
  'x WINDOW a a SETT 1',
  'x WINDOW a a CL 1',
  'x WINDOW a a CXR 1',
  'x WINDOW a a CLRR 1',
  'x WINDOW a a GT 1;1',
  'x MPLEX a a',
  'x MPLEX a a 1 -1',
  'x INDIR a',
  'x SINDIR a',
  'x CONST UINT8',
  'x CONST UINT7 1',
  'x CONST UINT8 one',
  'x CONST NULL 1',
  'x CARRAY UINT8',
  'x CARRAY UINT7 1',
  'x CARRAY UINT8 1 two',
  'x STRING',
  'x',
  'x raw UINT8 1',
  'x PHASE a 1\\',
  '/VERSION',
  '/ENDIAN',
  '/ENDIAN BIG',
  '/ENDIAN big leg',
  '/ENCODING',
  '/FRAMEOFFSET',
  '/PROTECT',
  '/PROTECT some',
  '/INCLUDE',
  '/INCLUDE absent',
  '/INCLUDE .',
  '/INCLUDE p a/b',
  '/INCLUDE p "" a.b',
  '/INCLUDE p a|',
  '/INCLUDE p a|.b',
  '/INCLUDE p a..b',
  '/REFERENCE',
  '/REFERENCE absent',
  '/META a',
  '/META a m',
  '/META absent m STRING s',
  '/META a m RAW UINT8 1',
  '/META a m/n STRING s',
  '/META a/u m STRING s',
  '/META a u STRING s',
  'a/u/m STRING s',
  'a/ STRING s',
  '/ALIAS o',
  '/ALIAS a u',
  '/ALIAS absent/o a',
  '/ALIAS o|o a',
  '/ALIAS INDEX a',
  '/HIDDEN',
  '/HIDDEN absent',
  '/NAMESPACE',
  '/NAMESPACE a/b',
  '/NAMESPACE a..b',
  '/NAMESPACE a|b',
  '"" STRING s',
  'x<y STRING s',
  'x>y STRING s',
  'x;y STRING s',
  'x|y STRING s',
  'x\\x01y STRING s',
  'x\\x1fy STRING s',
  'a/m.n STRING s',
];

function* mistakes() {
  for (const line of MISTAKES) {
    const parent = /a\/u|a u STR/.test(line) ? ['a/u STRING s'] : [];
    yield {
      name: `the line ${line} is refused`,
      spec: 'dirfile-format(5) SYNTAX',
      refused: true,
      steps: [
        format('/VERSION 10', 'a RAW UINT8 1', parent, line),
        line.includes('INCLUDE p') ? file('p') : [],
        OPEN,
        'R.gd_cbopen("$DIR/d", GD_RDONLY, [GD_SYNTAX_IGNORE])',
        'R.gd_nfields()',
      ],
    };
  }
}

function* misplacedLines() {
  for (const line of [
    '/META o m STRING s',
    'o/m STRING s',
    '/META i m STRING s',
    'i/m STRING s',
    '/HIDDEN i',
    '/ALIAS i/m a',
    'x POLYNOM a 1 2;x<',
    'x PHASE a k|<1>',
  ])
    yield {
      name: `the line ${line} is refused beside an alias and an include`,
      spec: 'dirfile-format(5) SYNTAX',
      refused: true,
      steps: [
        format('/VERSION 10', 'a RAW UINT8 1', '/ALIAS o a', '/INCLUDE p', line),
        file('p', 'i RAW UINT8 1'),
        OPEN,
        read('x'),
      ],
    };
  for (const [name, lines, flags] of [
    ['a duplicate of the reference field', ['a RAW UINT8 1', 'a RAW UINT8 2'], 'GD_IGNORE_DUPS'],
    ['a later construct', ['/VERSION 5', 'a RAW UINT8 1', 'x DIVIDE a a'], 'GD_PEDANTIC | GD_PERMISSIVE'],
    ['an old construct', ['a RAW c 1'], 'GD_PEDANTIC'],
  ])
    yield {
      name: `${name} under ${flags}`,
      spec: 'gd_open(3) DESCRIPTION',
      steps: [format(lines), open(`GD_RDONLY | ${flags}`), 'gd_reference(null)', ask('spf', 'a')],
    };
}

const OLD_AND_NEW = [
  'x RAW c 1',
  'x RAW i 1',
  'x RAW UINT8 1',
  'x RAW INT8 1',
  'x RAW INT64 1',
  'x RAW UINT64 1',
  'x RAW FLOAT 1',
  'x RAW DOUBLE 1',
  'x RAW COMPLEX128 1',
  'x RAW COMPLEX64 1',
  'x LINCOM 1 INDEX 1 0',
  'x LINCOM 1 INDEX k 0',
  'x LINCOM 1 INDEX 1 k<1>',
  'x LINCOM 1 INDEX 1;1 0',
  'x LINCOM 1 INDEX.r 1 0',
  'x LINTERP INDEX t',
  'x BIT INDEX 1',
  'x BIT INDEX 1 2',
  'x SBIT INDEX 1 2',
  'x MULTIPLY INDEX INDEX',
  'x DIVIDE INDEX INDEX',
  'x RECIP INDEX 1',
  'x PHASE INDEX 1',
  'x POLYNOM INDEX 1 2',
  'x WINDOW INDEX INDEX EQ 1',
  'x MPLEX INDEX INDEX 1',
  'x INDIR INDEX k',
  'x CONST UINT8 1',
  'x CARRAY UINT8 1',
  'x STRING s',
  'x SARRAY s',
  'FRAMEOFFSET 1',
  '/FRAMEOFFSET 1',
  'ENDIAN big',
  '/ENDIAN big',
  '/ENDIAN little arm',
  'ENCODING none',
  '/ENCODING text',
  '/PROTECT data',
  'INCLUDE p',
  '/INCLUDE p',
  '/INCLUDE p P S',
  '/INCLUDE p n.',
  '/ALIAS x INDEX',
  '/NAMESPACE n',
  ...[
    'x.y',
    'x&y',
    'x|y',
    'x;y',
    'x<y',
    'x>y',
    'x\\\\y',
    'x\\#y',
    '"x y"',
    'FILEFRAM',
    'ENDIAN',
    'VERSION',
    'INCLUDE',
    'META',
    'PROTECT',
    'ENCODING',
    'REFERENCE',
    'FRAMEOFFSET',
    'x'.repeat(16),
    'x'.repeat(17),
    'x'.repeat(50),
    'x'.repeat(51),
  ].map((name) => `${name} BIT INDEX 1`),
];

function* versions() {
  for (const line of OLD_AND_NEW) {
    const part = /INCLUDE p/.test(line) ? file('p') : [];
    yield {
      name: `the Versions that allow ${line}`,
      spec: 'dirfile-format(5) HISTORY',
      steps: [
        part,
        VERSIONS.map((version) => [
          format(`/VERSION ${version}`, line),
          open('GD_RDONLY | GD_PEDANTIC'),
          'gd_discard()',
        ]),
      ],
    };
    yield {
      name: `the Versions that can hold ${line}`,
      spec: 'gd_dirfile_standards(3) DESCRIPTION',
      steps: [
        part,
        format(line),
        OPEN,
        'gd_field_list()',
        ['EARLIEST', 'LATEST', 'CURRENT'].map((which) => `gd_dirfile_standards(GD_VERSION_${which})`),
      ],
    };
  }
}

function* namesByVersion() {
  const names = [
    'x.y',
    'x&y',
    'x|y',
    'x\\y',
    'x#y',
    'x y',
    'FILEFRAM',
    'ENDIAN',
    'VERSION',
    'INCLUDE',
    'META',
    'PROTECT',
    'ENCODING',
    'REFERENCE',
    'FRAMEOFFSET',
    ...[16, 17, 50, 51].map((length) => 'x'.repeat(length)),
  ];
  for (const name of names) {
    const attempt = (version) => [
      open('GD_RDWR'),
      `gd_dirfile_standards(${version})`,
      `gd_add_bit(${quoted(name)}, "INDEX", 0, 1, 0)`,
      'gd_discard()',
    ];
    yield {
      name: `the Versions in which ${name} can be added`,
      spec: 'dirfile-format(5) HISTORY',
      steps: [format(), VERSIONS.map(attempt)],
    };
  }
}

function* carriageReturns() {
  for (const [use, text] of [
    ['parts tokens', 'x\rLINCOM INDEX\r2 1\n'],
    ['does not end a comment', 'x LINCOM INDEX 2 1 # one\rtwo\n'],
  ])
    yield {
      name: `a lone carriage return ${use}`,
      spec: 'dirfile-format(5) SYNTAX',
      steps: [`write("d/format", ${quoted(`a RAW UINT8 1\n${text}`)})`, data('a', 'UINT8', range(4)), OPEN, read('x')],
    };
}

function* badAffixes() {
  for (const affixes of ['a/b', 'a|', '"" |b'])
    yield {
      name: `/INCLUDE p ${affixes} is refused where p has a field`,
      spec: 'dirfile-format(5) Field Names',
      steps: [format('/VERSION 10', `/INCLUDE p ${affixes}`), file('p', 'x BIT INDEX 0'), OPEN],
    };
}

export default function* cases() {
  yield* scalarParameters();
  yield* literals();
  yield* tokens();
  yield* mistakes();
  yield* misplacedLines();
  yield* versions();
  yield* namesByVersion();
  yield* carriageReturns();
  yield* badAffixes();
}
