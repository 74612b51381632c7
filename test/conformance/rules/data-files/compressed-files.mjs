// Encoded files that GetData did not write, and walks through each encoding with a pointer.
import { execFileSync } from 'node:child_process';
import { randomFrom } from '../../../support/random.mjs';
import {
  ask,
  cycled,
  data,
  encodingFlag,
  FILES,
  format,
  lookTwice,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  range,
  read,
  REOPEN,
  reopenShowing,
  samples,
} from '../steps.mjs';

const spec = 'dirfile-encoding(5) DESCRIPTION';
const TOOLS = { xz: ['lzma', 'xz', '-0'], bz2: ['bzip2', 'bzip2'] };
const here = (type, count) => `gd_getdata("a", GD_HERE, 0, 0, ${count}, GD_${type})`;
const seek = (sample, whence = 'GD_SEEK_SET') => `gd_seek("a", 0, ${sample}, ${whence})`;

export function packed(suffix, bytes, type = 'INT16') {
  const [encoding, tool, ...words] = TOOLS[suffix];
  const hex = execFileSync(tool, [...words, '-c'], { input: bytes }).toString('hex');
  return [format(`/ENCODING ${encoding}`, `a RAW ${type} 1`), `write("d/a.${suffix}", hex"${hex}")`];
}

/** Zeros, but for the samples around each end of the decoders' buffers of a million bytes. */
function* longFields() {
  const LENGTH = 1_100_000;
  const values = Int16Array.from({ length: LENGTH }, (_, at) =>
    at % 500_000 < 8 || at % 500_000 > 499_990 || at > LENGTH - 9 ? at % 251 : 0,
  );
  const WALKS = {
    'at each end of a buffer': [
      [499_997, 6],
      [999_996, 8],
      [LENGTH - 3, 9],
    ],
    'straight at its end': [[LENGTH - 3, 9]],
    'past its end': [[LENGTH + 5, 2]],
    'back by a little': [
      [500_004, 3],
      [499_995, 4],
      [500_002, 3],
    ],
    'back to its start': [
      [1_000_000, 3],
      [1, 4],
      [499_998, 4],
    ],
    'from the edge of a buffer': [
      [500_000, 3],
      [1_000_000, 3],
    ],
  };
  const outcome = [
    format('a RAW INT16 1'),
    [0, 499_990, 999_990, LENGTH - 20].map((first) => [
      first ? `truncate("d/a", ${2 * first})` : [],
      `append("d/a", ${samples('INT16', [...values.subarray(first, first + 20)])})`,
    ]),
  ];
  for (const suffix of Object.keys(TOOLS)) {
    const dirfile = packed(suffix, new Uint8Array(values.buffer));
    for (const [where, windows] of Object.entries(WALKS))
      yield {
        name: `a long .${suffix} file is read ${where}`,
        spec,
        steps: [
          dirfile,
          OPEN,
          windows.map((window) => read('a', 'INT16', ...window)),
          where.includes('its end') ? 'gd_nframes()' : [],
        ],
        outcome,
      };
    yield {
      name: `a long .${suffix} file is read on from its pointer`,
      spec,
      steps: [
        dirfile,
        OPEN,
        read('a', 'NULL', 0, 499_999),
        [3, 2].map((count) => [here('INT16', count), ask('tell', 'a')]),
      ],
    };
  }
}

function* shortFields() {
  for (const [suffix, type, length] of product(Object.keys(TOOLS), ['INT8', 'INT32'], [0, 4, 26])) {
    const dirfile = packed(suffix, Uint8Array.from(range(length, 1)), type);
    const name = `a .${suffix} file of ${length} bytes`;
    const count = Math.floor(length / (type === 'INT8' ? 1 : 4));
    const outcome = [format(`a RAW ${type} 1`), `write("d/a", ${samples('UINT8', range(length, 1))})`];
    for (const first of new Set([0, Math.max(count - 1, 0), count, count + 2]))
      yield {
        name: `${name} is read as ${type} from sample ${first}`,
        spec,
        steps: [dirfile, OPEN, read('a', type, first, 3), 'gd_nframes()'],
        outcome,
      };
    if (length === 26)
      yield {
        name: `${name} is sought as ${type}`,
        spec: 'gd_seek(3) DESCRIPTION',
        steps: [dirfile, OPEN, [2, 4, count].map((sample) => [seek(sample), here(type, 1), ask('tell', 'a')])],
      };
  }
  for (const [hex, values] of [
    ['ffffffffffffffff00', []],
    ['ffffffffffffffff00020000000000000007040000000000000009', [7, 7, 7, 9, 9]],
  ])
    for (const [use, steps] of Object.entries({ read: read('a', 'UINT8', 0, 9), counted: 'gd_nframes()' }))
      yield {
        name: `a sample-index file with a header and ${values.length} samples is ${use}`,
        spec,
        steps: [format('/ENCODING sie', 'a RAW UINT8 1'), `write("d/a.sie", hex"${hex}")`, OPEN, steps],
        outcome: [format('a RAW UINT8 1'), data('a', 'UINT8', values)],
      };
  for (const type of ['INT16', 'INT64']) {
    const record = (last, value) => `${last.padEnd(16, '0')}${value.padEnd(type === 'INT16' ? 4 : 16, '0')}`;
    yield {
      name: `a sample-index file of ${type} has a header`,
      spec,
      steps: [
        format('/ENCODING sie', `a RAW ${type} 1`),
        `write("d/a.sie", hex"ffffffffffffffff00${record('02', '07')}${record('04', '09')}")`,
        OPEN,
        read('a', type, 0, 9),
      ],
      outcome: [format(`a RAW ${type} 1`), data('a', type, [7, 7, 7, 9, 9])],
    };
  }
}

/** Writes, seeks and reads in a seeded order. What the field then holds is worked out here. */
function* walks() {
  for (const [encoding, type, seed] of [
    ...product(['sie'], ['UINT8', 'INT64', 'COMPLEX128'], range(16)),
    ...product(['text', 'gzip', 'flac'], ['UINT8', 'INT64'], range(3)),
  ]) {
    const { between, pick, chance } = randomFrom(100 + seed);
    const values = [];
    const steps = range(6).map(() => {
      const first =
        encoding === 'sie' ? between(Math.max(values.length - 6, 0), values.length + 3) : values.length + between(0, 2);
      const written = range(pick([1, 1, 2, 3, 12])).map(() => pick([0, 0, 1, 1, 2]));
      written.forEach((value, at) => (values[first + at] = value));
      return [chance(0.5) ? seek(first, 'GD_SEEK_SET | GD_SEEK_WRITE') : [], put('a', 'UINT8', first, written)];
    });
    yield {
      name: `${encoding} ${type} is sought and written at the places of seed ${seed}`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        format(`/ENCODING ${encoding}`, `/ENDIAN ${seed % 2 ? 'big' : 'little'}`, `a RAW ${type} 1`),
        OPEN_TO_WRITE,
        steps,
        encoding === 'sie' ? reopenShowing('a.sie') : REOPEN,
        read('a', 'UINT8', 0, 99),
        range(3).map(() => read('a', 'UINT8', between(0, values.length), 3)),
        'gd_nframes()',
      ],
      outcome: [
        format('a RAW UINT8 1'),
        data(
          'a',
          'UINT8',
          Array.from(values, (value) => value ?? 0),
        ),
      ],
    };
  }
  for (const encoding of ['none', 'text', 'sie', 'gzip', 'bzip2', 'flac']) {
    const start = [
      format(`/ENCODING ${encoding}`, 'a RAW INT32 1'),
      OPEN_TO_WRITE,
      put('a', 'INT32', 0, [1, 1, 1, 2, 2]),
    ];
    yield {
      name: `${encoding} is read to its end from the pointer`,
      spec: 'gd_tell(3) DESCRIPTION',
      steps: [start, REOPEN, range(3).map(() => [here('INT32', 2), ask('tell', 'a')])],
    };
    for (const [use, step] of Object.entries({
      read: read('a', 'INT32', 1, 2),
      counted: 'gd_nframes()',
      sought: [seek(1), here('INT32', 2)],
    }))
      // GetData can crash when it goes back in a bzip2 file.
      if (encoding !== 'bzip2')
        yield {
          name: `${encoding} is written, ${use} and written again, with no flush`,
          spec,
          steps: [
            start,
            'gd_close()',
            OPEN_TO_WRITE,
            [step, put('a', 'INT32', 5, [3]), step, put('a', 'INT32', 6, [4]), step],
            REOPEN,
            read('a', 'INT32', 0, 9),
          ],
          outcome: [format('a RAW INT32 1'), data('a', 'INT32', [1, 1, 1, 2, 2, 3, 4])],
        };
    for (const call of ['sync', 'flush', 'raw_close'])
      yield {
        name: `${encoding} is read, written and read around gd_${call}`,
        spec: `gd_flush(3) DESCRIPTION`,
        steps: [
          start,
          ask(call, 'a'),
          put('a', 'INT32', 5, [3]),
          ask(call, 'a'),
          lookTwice(read('a', 'INT32', 0, 9)),
          FILES,
        ],
        outcome: [format('a RAW INT32 1'), data('a', 'INT32', [1, 1, 1, 2, 2, 3])],
      };
    yield {
      name: `an empty ${encoding} field is recoded and read`,
      spec: 'gd_alter_encoding(3) DESCRIPTION',
      isValid: true,
      steps: [
        format('a RAW INT32 1'),
        data('a', 'INT32', []),
        OPEN_TO_WRITE,
        `gd_alter_encoding(${encodingFlag(encoding)}, 0, 1)`,
        lookTwice(read('a', 'INT32', 1, 2), 'gd_nframes()'),
      ],
    };
  }
  for (const [type, order] of product(['INT16', 'INT32', 'FLOAT64'], ['little', 'big']))
    yield {
      name: `a flac file of ${order}-endian ${type} is read in the other order`,
      spec,
      steps: [
        format('/ENCODING flac', `/ENDIAN ${order}`, `a RAW ${type} 1`),
        OPEN_TO_WRITE,
        put('a', type, 0, cycled([258, 3], 3)),
        `gd_alter_endianness(${order === 'big' ? 'GD_LITTLE_ENDIAN' : 'GD_BIG_ENDIAN'}, 0, 0)`,
        REOPEN,
        read('a', type),
      ],
    };
}

export default function* cases() {
  yield* longFields();
  yield* shortFields();
  yield* walks();
}
