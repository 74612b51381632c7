// What a line or an edit means in the Standards Versions on either side of a change.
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
  quoted,
  read,
  REOPEN,
  VERSIONS,
} from '../steps.mjs';
import { DERIVED } from '../vectors.mjs';

const HISTORY = 'dirfile-format(5) HISTORY';
const STANDARDS = 'gd_dirfile_standards(3) DESCRIPTION';
const RANGE = ['EARLIEST', 'LATEST'].map((which) => `gd_dirfile_standards(GD_VERSION_${which})`);

function* meanings() {
  for (const [lines, look, versions] of [
    [['x PHASE INDEX 010'], read('x'), [8, 9]],
    [['x LINCOM 1 INDEX 0x10 1;010'], read('x', 'COMPLEX128'), [8, 9]],
    [['/FRAMEOFFSET 019'], 'gd_frameoffset(0)', [8]],
    [['/FRAMEOFFSET 017'], 'gd_frameoffset(0)', [8, 9]],
    [['/ENDIAN little arm'], 'gd_endianness(0)', [7, 8]],
    [['"x" BIT INDEX 1'], EVERYTHING, [5, 6]],
    [['x BIT FILEFRAM 1'], read('x'), [5, 6]],
    [['x BIT INDEX 1', 'x/m BIT x 1'], EVERYTHING, [6, 7]],
    [['x BIT INDEX 1', 'META x m BIT x 1'], EVERYTHING, [5, 6, 7, 8]],
    [['x RAW UINT8 1', 'y RAW UINT8 1', 'REFERENCE y'], 'gd_reference(null)', [5, 6, 7, 8]],
    [['VERSION 6', 'x STRING s'], EVERYTHING, [4, 5, 7, 8]],
    [['x SINDIR INDEX w', 'w SARRAY a'], EVERYTHING, [9, 10]],
    [['a.r BIT INDEX 1', 'x BIT a.r 0'], read('x'), [4, 5, 6]],
    [['a.b BIT INDEX 1', 'x BIT a.b 0'], read('x'), [5, 6, 9, 10]],
  ])
    for (const version of versions)
      yield {
        name: `what ${lines.join('; ')} means in Version ${version}`,
        spec: HISTORY,
        steps: [format(`/VERSION ${version}`, lines), OPEN, look],
      };
  for (const [version, line] of product(
    [4, 5, 6, 7, 8],
    ['x RAW FLOAT 1', 'x RAW COMPLEX64 1', 'x RAW u 1', 'x RAW INT8 1'],
  ))
    yield {
      name: `GD_PERMISSIVE takes ${line} in Version ${version}`,
      spec: 'gd_open(3) DESCRIPTION',
      steps: [format(`/VERSION ${version}`, line), open('GD_RDONLY | GD_PERMISSIVE'), ask('native_type', 'x')],
    };
  const OLD_KINDS = [
    ...Object.values(DERIVED).filter((line) => /^(LINCOM 1|LINTERP|S?BIT|PHASE a 2|MULTIPLY|POLYNOM)/.test(line)),
    'RAW UINT8 1',
    'STRING s',
    'CONST UINT8 1',
  ];
  for (const line of OLD_KINDS)
    yield {
      name: `fields that are named like directives are ${line.split(' ')[0]}`,
      spec: HISTORY,
      steps: [format(['VERSION', 'ENCODING', 'PROTECT'].map((name) => `${name} ${line}`)), OPEN, 'gd_field_list()'],
    };
  for (const [outer, inner] of product(['', '/VERSION 8', '/VERSION 9'], ['/VERSION 5', '/VERSION 9', '/VERSION 10']))
    yield {
      name: `the lines after an include of ${inner} under ${outer || 'no Version'}`,
      spec: 'dirfile-format(5) DIRECTIVES',
      steps: [
        format(outer, '/INCLUDE part', 'x RAW c 1', 'y PHASE INDEX 010', 'z SARRAY s', 'y BIT INDEX 1'),
        file('part', '', inner, '# two', '# three'),
        `gd_cbopen("$DIR/d", GD_RDONLY, [${'GD_SYNTAX_IGNORE, '.repeat(3)}GD_SYNTAX_IGNORE])`,
        EVERYTHING,
        ask('entry', 'y'),
        'gd_dirfile_standards(GD_VERSION_CURRENT)',
      ],
    };
}

function* dottedNames() {
  const EDITS = [
    'gd_rewrite_fragment(0)',
    'gd_add_phase("n.r", "a.r", 1, 0)',
    'gd_add_raw("n.b", GD_UINT8, 1, 0)',
    'gd_add_spec("n.i PHASE a.r 1", 0)',
    'gd_alter_phase("u", "b.x", 1)',
    'gd_rename("a.r", "n.m", GD_REN_UPDB | GD_REN_DATA)',
    'gd_rename("b.x", "n.y", GD_REN_UPDB)',
    'gd_delete("a.r", 0)',
  ];
  for (const [version, step] of product([4, 5], EDITS))
    yield {
      name: `${step} among the dotted names of Version ${version}`,
      spec: HISTORY,
      steps: [
        format(`/VERSION ${version}`, 'a.r RAW c 1', 'b.x PHASE a.r 1', 'u PHASE a.r 2'),
        data('a.r', 'UINT8', [1, 2, 3, 4]),
        open('GD_RDWR | GD_UNENCODED'),
        step,
        lookTwice(EVERYTHING, ask('entry', 'u')),
        FILES,
      ],
    };
  for (const [version, name] of product(
    [5, 6, 9, 10],
    ['.x', 'x.', 'a..x', 'a.b.x', ...[...'<>;|&#\\'].flatMap((mark) => [`${mark}x`, `x${mark}`])],
  ))
    if (version !== 9 || name.includes('.'))
      yield {
        name: `whether ${name} can be added or given in Version ${version}`,
        spec: 'dirfile-format(5) Field Names',
        steps: [
          format(`/VERSION ${version}`, 'u BIT INDEX 1'),
          [`gd_add_bit(${quoted(name)}, "INDEX", 0, 1, 0)`, `gd_rename("u", ${quoted(name)}, 0)`].map((step) => [
            OPEN_TO_WRITE,
            step,
            'gd_discard()',
          ]),
        ],
      };
  for (const type of ['UINT64', 'INT8', 'INT64', 'INT32', 'COMPLEX64'])
    yield {
      name: `the Versions in which a RAW field of ${type} can be added`,
      spec: HISTORY,
      steps: [
        format(),
        [4, 5, 7, 8].map((version) => [
          open('GD_RDWR | GD_UNENCODED'),
          `gd_dirfile_standards(${version})`,
          `gd_add_raw("x${version}", GD_${type}, 1, 0)`,
          'gd_discard()',
        ]),
      ],
    };
}

function* ranges() {
  for (const [lines, part = []] of [
    [['x CONST COMPLEX64 1;1']],
    [['x CONST FLOAT64 1']],
    [['x BIT INDEX 32']],
    [['x BIT INDEX 33']],
    [['/INCLUDE part P']],
    [['/INCLUDE part "" S']],
    [['/FRAMEOFFSET 1', 'x RAW c 1']],
    ...['/ENCODING text', '/ENCODING none', '/ENDIAN little arm', '/ENDIAN big', '/PROTECT all'].map((line) => [
      ['/INCLUDE part'],
      [line],
    ]),
    ...['PROTECT', 'REFERENCE', 'META'].map((name) => [[`${name} BIT INDEX 1`, 'x STRING s']]),
    [['x&y BIT INDEX 1', 'x STRING s']],
  ])
    yield {
      name: `each Version is tried on ${[...lines, ...part].join('; ')}`,
      spec: STANDARDS,
      steps: [
        format(lines),
        file('part', part),
        OPEN,
        RANGE,
        VERSIONS.map((version) => `gd_dirfile_standards(${version})`),
      ],
    };
  for (const [lines, step] of [
    [[], 'gd_add_spec("y SARRAY s", 0)'],
    [[], 'gd_alter_spec("a RAW COMPLEX64 1", 0)'],
    [['y SARRAY s', '/INCLUDE part'], 'gd_uninclude(1, 0)'],
    [['/INCLUDE part P'], 'gd_uninclude(1, 0)'],
    [['/INCLUDE part'], 'gd_move("a", 1, 0)'],
  ])
    yield {
      name: `the Versions are found again after ${step} beside ${lines.join('; ') || 'one field'}`,
      spec: STANDARDS,
      steps: [format('a RAW UINT8 1', lines), file('part', 'b MULTIPLY a a'), OPEN_TO_WRITE, RANGE, step, RANGE],
    };
  for (const version of VERSIONS.slice(3))
    yield {
      name: `a dirfile that is written for Version ${version} says so`,
      spec: STANDARDS,
      steps: [
        format('/FRAMEOFFSET 2', 'a RAW UINT8 1', '/INCLUDE part'),
        file(
          'part',
          version > 4 && '/ENDIAN big',
          version > 5 && ['/PROTECT data', '/ENCODING text'],
          version > 7 && '/ENDIAN big arm',
        ),
        OPEN_TO_WRITE,
        `gd_dirfile_standards(${version})`,
        'gd_rewrite_fragment(GD_ALL_FRAGMENTS)',
        REOPEN,
        'gd_dirfile_standards(GD_VERSION_CURRENT)',
        ['endianness', 'protection', 'frameoffset'].map((setting) => `gd_${setting}(1)`),
        version > 5 ? 'gd_encoding(1)' : [],
      ],
    };
  for (const encoding of ['lzma', 'flac', 'sie', 'bzip2', 'gzip'])
    yield {
      name: `ENCODING ${encoding} outlasts a rewrite with no data`,
      spec: 'gd_rewrite_fragment(3) DESCRIPTION',
      steps: [format(`/ENCODING ${encoding}`), OPEN_TO_WRITE, 'gd_rewrite_fragment(0)', REOPEN, 'gd_encoding(0)'],
    };
  for (const [version, step] of product(
    [5, 8],
    ['gd_include("part", 0, GD_PEDANTIC)', 'gd_add_spec("x SBIT INDEX 1 1", 0)', 'gd_strtok("\\"a b\\"")'],
  ))
    yield {
      name: `${step} follows the current Version, ${version}`,
      spec: STANDARDS,
      steps: [
        format(),
        file('part', 'x SBIT INDEX 1 1', 'y RAW c 1'),
        OPEN_TO_WRITE,
        `gd_dirfile_standards(${version})`,
        step,
        EVERYTHING,
      ],
    };
}

function* inheritedFlags() {
  for (const flags of [
    'GD_IGNORE_DUPS',
    'GD_IGNORE_REFS',
    'GD_PEDANTIC',
    'GD_PERMISSIVE',
    'GD_FORCE_ENDIAN | GD_BIG_ENDIAN',
    'GD_FORCE_ENCODING | GD_UNENCODED',
  ]) {
    const lines = (name) => [
      '/ENDIAN little',
      '/ENCODING text',
      `${name} RAW ${/PE/.test(flags) ? 'c' : 'UINT8'} 1`,
      flags.includes('DUPS') && `${name} STRING s`,
    ];
    for (const [where, inside, after] of [
      ['inside', lines('a'), []],
      ['after', [], lines('a')],
    ])
      yield {
        name: `${flags} holds ${where} an include`,
        spec: 'gd_open(3) DESCRIPTION',
        steps: [
          format(flags === 'GD_PERMISSIVE' && '/VERSION 9', '/INCLUDE part', after),
          file('part', inside),
          open(`GD_RDONLY | ${flags}`),
          EVERYTHING,
          [0, 1].map((at) => [`gd_endianness(${at})`, `gd_encoding(${at})`]),
        ],
      };
  }
}

export default function* cases() {
  yield* meanings();
  yield* dottedNames();
  yield* ranges();
  yield* inheritedFlags();
}
