// Encodings that can only be read, and those that no build here can read: each call must fail, and harm nothing.
import { execFileSync } from 'node:child_process';
import { ask, data, encodingFlag, file, FILES, format, OPEN, OPEN_TO_WRITE, product, put, read } from '../steps.mjs';

const spec = 'dirfile-encoding(5) DESCRIPTION';
const dirfile = (encoding) => [
  format(`/ENCODING ${encoding}`, 'a RAW INT16 1', '/INCLUDE part'),
  file('part', '/ENCODING text'),
];

const READS = {
  read: read('a'),
  counted: 'gd_nframes()',
  measured: ask('eof', 'a'),
  sought: 'gd_seek("a", 0, 1, GD_SEEK_SET)',
  'asked for its pointer': ask('tell', 'a'),
  moved: 'gd_move("a", 1, GD_REN_DATA)',
  recoded: 'gd_alter_encoding(GD_TEXT_ENCODED, 0, 1)',
  shifted: 'gd_alter_frameoffset(1, 0, 1)',
  swapped: 'gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)',
};
const WRITES = {
  written: put('a', 'INT16', 0, [9]),
  'sought for writing': 'gd_seek("a", 0, 9, GD_SEEK_SET | GD_SEEK_WRITE)',
  retyped: 'gd_alter_raw("a", GD_INT32, 0, 1)',
};

/** With no data file, a reader that knows these encodings must fail too. */
function* withoutSupport() {
  for (const [encoding, [use, step]] of product(['slim', 'zzip'], Object.entries({ ...READS, ...WRITES })))
    yield {
      name: `a ${encoding} field with no file cannot be ${use}`,
      spec,
      refused: true,
      steps: [dirfile(encoding), OPEN_TO_WRITE, step, FILES],
    };
  for (const encoding of ['slim', 'zzip']) {
    const plain = [format('/ENCODING none', 'a RAW INT16 1', '/INCLUDE part'), file('part', `/ENCODING ${encoding}`)];
    for (const [what, step] of Object.entries({
      'a new field': 'gd_add_raw("b", GD_INT16, 1, 1)',
      'a moved field': 'gd_move("a", 1, GD_REN_DATA)',
      'a recoded field': `gd_alter_encoding(${encodingFlag(encoding)}, 0, 1)`,
    }))
      yield {
        name: `${what} cannot be written as ${encoding}`,
        spec,
        refused: true,
        steps: [plain, data('a', 'INT16', [1, 2]), OPEN_TO_WRITE, step, read('a'), FILES],
      };
  }
}

function* oldContainer() {
  const packed = execFileSync('xz', ['--format=lzma', '-0', '-c'], { input: Uint8Array.of(1, 0, 2, 0, 3, 0) });
  const start = [dirfile('lzma'), `write("d/a.lzma", hex"${packed.toString('hex')}")`];
  for (const [use, step] of Object.entries(WRITES))
    yield {
      name: `a file in the container before xz cannot be ${use}`,
      spec,
      refused: true,
      steps: [start, OPEN_TO_WRITE, step, read('a'), FILES],
    };
  for (const use of ['moved', 'recoded'])
    yield {
      name: `a file in the container before xz is ${use}`,
      spec,
      isValid: true,
      steps: [start, OPEN_TO_WRITE, READS[use], 'gd_close()', OPEN, read('a'), FILES],
    };
}

export default function* cases() {
  yield* withoutSupport();
  yield* oldContainer();
}
