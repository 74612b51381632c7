// No file may grow. A call that cannot store what it must says so, and leaves what was stored before.
import {
  ask,
  data,
  file,
  FILES,
  format,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  range,
  read,
  REOPEN,
  specOf,
  written,
} from '../steps.mjs';

const FULL = 'limit(0)';
const FREED = 'limit(null)';
const stored = (encoding, ...lines) => [written(encoding, lines), OPEN_TO_WRITE];

function* metadata() {
  // A long line fails while it is written, and a short one only when the file is closed.
  const EDITS = {
    'a short edit': 'gd_put_string("k", "new")',
    'a long edit': `gd_put_string("k", "${'n'.repeat(5000)}")`,
  };
  const CALLS = ['gd_metaflush()', 'gd_sync(null)', 'gd_flush(null)', 'gd_rewrite_fragment(0)', 'gd_close()'];
  for (const [[what, edit], call] of product(Object.entries(EDITS), CALLS)) {
    if (what.includes('long') && call !== CALLS[0]) continue;
    const start = [format('k STRING old'), OPEN_TO_WRITE, FULL, edit, call];
    const spec = specOf(call);
    yield {
      name: `${call} cannot store ${what} on a full disk, and leaves the old format`,
      spec,
      refused: true,
      steps: [start, 'gd_error_count()', FILES, 'bytes("d/format")'],
    };
    if (what.includes('short'))
      yield {
        name: `${call} is tried again once the disk has room`,
        spec,
        refused: true,
        steps: [start, FREED, REOPEN, ask('get_string', 'k')],
        outcome: format('k STRING new'),
      };
  }
}

/** Where the last of a text, sie or compressed file cannot be written, GetData goes on to use memory that it has freed. */
function* conversions() {
  const EDITS = [
    'gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)',
    'gd_alter_frameoffset(1, 0, 1)',
    'gd_alter_raw("a", GD_INT32, 0, 1)',
    'gd_move("a", 1, GD_REN_DATA)',
    'gd_alter_encoding(GD_FLAC_ENCODED, 0, 1)',
  ];
  for (const edit of EDITS)
    yield {
      name: `${edit} fails on a full disk, and leaves the samples`,
      spec: 'gd_error(3) DESCRIPTION',
      refused: true,
      steps: [
        file('part', '/ENDIAN big'),
        stored('none', '/INCLUDE part'),
        [FULL, edit, 'gd_error_count()', FREED],
        ['gd_discard()', FILES, OPEN, read('a')],
      ],
      outcome: [format('a RAW INT16 1'), data('a', 'INT16', [1, 2, 3])],
    };
}

function* samples() {
  for (const [limit, what] of [
    [0, 'no sample'],
    [8, 'one sample'],
  ])
    yield {
      name: `the disk has room for ${what} of three that are written`,
      spec: 'gd_putdata(3) RETURN VALUE',
      steps: [
        stored('none'),
        `limit(${limit})`,
        put('a', 'INT16', 3, [4, 5, 6]),
        FREED,
        REOPEN,
        read('a', 'INT16', 0, 9),
      ],
    };
  yield {
    name: 'a long write of text fails on a full disk',
    spec: 'gd_putdata(3) RETURN VALUE',
    refused: true,
    steps: [stored('text'), FULL, put('a', 'INT16', 3, range(1000, 10_000))],
  };
  yield {
    name: 'a sample-index file cannot be written on a full disk',
    spec: 'gd_putdata(3) RETURN VALUE',
    refused: true,
    steps: [stored('sie'), FULL, put('a', 'INT16', 3, [4]), FREED, REOPEN, read('a')],
  };
  for (const call of ['sync', 'flush'])
    yield {
      name: `gd_${call} fails when the disk has no room for text`,
      spec: 'gd_flush(3) RETURN VALUE',
      refused: true,
      steps: [stored('text'), FULL, put('a', 'INT16', 3, [4]), ask(call, 'a')],
    };
  yield {
    name: 'a long field cannot be recoded as text on a full disk',
    spec: 'gd_alter_encoding(3) RETURN VALUE',
    refused: true,
    steps: [
      format('/ENCODING none', 'a RAW INT16 1'),
      data('a', 'INT16', [1, 2]),
      'truncate("d/a", 20000)',
      [OPEN_TO_WRITE, FULL, 'gd_alter_encoding(GD_TEXT_ENCODED, 0, 1)', FREED],
      [read('a'), FILES],
    ],
  };
}

export default function* cases() {
  yield* metadata();
  yield* conversions();
  yield* samples();
}
