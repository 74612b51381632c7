// What a call must leave as it was: when it fails half way, and when it is about something else.
import { ask, data, file, FILES, format, lookTwice, OPEN, OPEN_TO_WRITE, read } from '../steps.mjs';
import { withField } from '../vectors.mjs';

export default function* cases() {
  const start = [
    format('/ENCODING none', 'a RAW INT16 1', 'b RAW INT16 1', '/INCLUDE sub/part'),
    file('sub/part', '/ENCODING text'),
    data('a', 'INT16', [1, 2]),
  ];
  const RECODE = 'gd_alter_encoding(GD_TEXT_ENCODED, 0, 1)';
  for (const [place, step] of [
    ['b', RECODE],
    ['b', 'gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)'],
    ['b', 'gd_alter_frameoffset(1, 0, 1)'],
    ['a.txt', RECODE],
    ['sub/a.txt', 'gd_move("a", 1, GD_REN_DATA)'],
  ])
    yield {
      name: `no samples are lost, and no file is left, when a folder at ${place} stops ${step}`,
      spec: 'gd_error(3) DESCRIPTION',
      refused: true,
      steps: [
        start,
        place === 'b' ? [] : data('b', 'INT16', [3]),
        file(`${place}/inside`),
        OPEN_TO_WRITE,
        step,
        place === 'b' ? [read('a'), ask('raw_filename', 'a')] : [],
        'gd_discard()',
        FILES,
        'files("d/sub")',
        'bytes("d/a", GD_INT16)',
      ],
    };
  for (const [call, value] of Object.entries({
    encoding: 'GD_TEXT_ENCODED',
    endianness: 'GD_BIG_ENDIAN',
    frameoffset: 1,
  }))
    yield {
      name: `gd_alter_${call} of all fragments stops at one that is protected`,
      spec: `gd_alter_${call}(3) RETURN VALUE`,
      refused: true,
      steps: [
        format('/ENCODING none', '/PROTECT format', '/INCLUDE part'),
        file('part', '/PROTECT none'),
        OPEN_TO_WRITE,
        `gd_alter_${call}(${value}, GD_ALL_FRAGMENTS, 0)`,
        `gd_${call}(1)`,
      ],
    };
  yield {
    name: 'a fragment whose edits cannot be written is not dropped',
    spec: 'gd_uninclude(3) RETURN VALUE',
    refused: true,
    steps: [
      format('/INCLUDE sub/part'),
      file('sub/part', 'k STRING old'),
      OPEN_TO_WRITE,
      'gd_put_string("k", "new")',
      'remove("d/sub")',
      'gd_uninclude(1, 0)',
      ask('get_string', 'k'),
    ],
  };
  for (const line of ['k STRING s', 'other STRING s'])
    yield {
      name: `a parameter cannot be made a number beside ${line}`,
      spec: 'gd_alter_entry(3) DESCRIPTION',
      refused: true,
      steps: [
        format(line, 'x PHASE INDEX k'),
        OPEN_TO_WRITE,
        'gd_alter_entry("x", {field_type: GD_PHASE_ENTRY, in_fields: [null], shift: 0}, 0)',
        ask('entry', 'x'),
      ],
    };
  yield {
    name: 'suffixes still hold after another field is deleted',
    spec: 'gd_delete(3) DESCRIPTION',
    steps: [
      withField('LINCOM a.i 1 0 a.r 10 0', { a: { type: 'COMPLEX128' } }, 'y PHASE a 0'),
      OPEN_TO_WRITE,
      'gd_delete("y", 0)',
      lookTwice(read('x')),
    ],
  };
  yield {
    name: 'a pointer stays where it is when another fragment is dropped',
    spec: 'gd_uninclude(3) DESCRIPTION',
    steps: [start, OPEN_TO_WRITE, read('a', 'INT16', 0, 1), 'gd_uninclude(1, 0)', ask('tell', 'a')],
  };
  for (const step of ['gd_unhide("a")', 'gd_alter_spec("bad", 0)'])
    yield {
      name: `${step} leaves the format file alone`,
      spec: 'gd_metaflush(3) DESCRIPTION',
      steps: [start, step.includes('bad') ? OPEN : OPEN_TO_WRITE, step, 'gd_close()', 'bytes("d/format")'],
    };
  for (const order of [
    [1, 2],
    [2, 1],
  ])
    yield {
      name: `the first RAW field is added to fragment ${order[0]}, and the next to fragment ${order[1]}`,
      spec: 'gd_add(3) DESCRIPTION',
      steps: [
        format('/ENCODING none', '/INCLUDE one', '/INCLUDE two'),
        ['one', 'two'].map((name) => file(name)),
        OPEN_TO_WRITE,
        order.map((at) => `gd_add_raw("a${at}", GD_UINT8, 1, ${at})`),
        lookTwice('gd_reference(null)'),
      ],
    };
  yield {
    name: 'gd_alter_crecip89 with no dividend keeps the old',
    spec: 'gd_alter_bit(3) DESCRIPTION',
    steps: [
      format('k CONST COMPLEX128 1;2', 'x RECIP INDEX k'),
      OPEN_TO_WRITE,
      'gd_alter_crecip89("x", "y", null)',
      lookTwice(ask('entry', 'x')),
    ],
    outcome: format('k CONST COMPLEX128 1;2', 'x RECIP y k'),
  };
}
