// Where an I/O pointer starts, what moves it and what must not, and which files then count as open.
import {
  ask,
  data,
  encodingFlag,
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
} from '../steps.mjs';
import { withField } from '../vectors.mjs';

const spec = 'gd_tell(3) DESCRIPTION';
const here = (field, count) => `gd_getdata("${field}", GD_HERE, 0, 0, ${count}, GD_FLOAT64)`;
const seek = (field, sample, whence = 'GD_SEEK_SET') => `gd_seek("${field}", 0, ${sample}, ${whence})`;
const tell = (field) => ask('tell', field);
const WRITING = 'GD_SEEK_SET | GD_SEEK_WRITE';

function* ofDerivedFields() {
  for (const line of [
    'LINCOM INDEX 2 1',
    'MULTIPLY INDEX INDEX',
    'BIT INDEX 0 4',
    'WINDOW a b GT 1',
    'MPLEX a b 1 5',
    '',
  ])
    yield {
      name: `the pointer of ${line || 'INDEX'} starts at 0, and is moved on from there`,
      spec,
      steps: [line ? withField(line) : format(), OPEN].concat(
        [line ? 'x' : 'INDEX'].map((field) => [
          tell(field),
          seek(field, 2, 'GD_SEEK_CUR'),
          seek(field, 1, 'GD_SEEK_CUR'),
          tell(field),
          here(field, 2),
        ]),
      ),
    };
}

const stored = (encoding, type = 'UINT8', values = range(6, 1)) => [
  format(`/ENCODING ${encoding}`, `a RAW ${type} 1`),
  OPEN_TO_WRITE,
  put('a', type, 0, values),
];

function* ofEachEncoding() {
  for (const encoding of ['none', 'text', 'sie', 'gzip', 'bzip2', 'lzma', 'flac']) {
    const label = encoding === 'lzma' ? 'xz' : encoding;
    yield {
      name: `the pointer of ${label} outlasts a frame count, and starts again once its file is closed`,
      spec,
      steps: [
        stored(encoding),
        REOPEN,
        here('a', 2),
        'gd_nframes()',
        tell('a'),
        ask('raw_close', 'a'),
        tell('a'),
        here('a', 1),
      ],
    };
    yield {
      name: `${label} is written one byte at a time`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        stored(encoding, 'UINT8', [1]),
        [1, 2].map((at) => put('a', 'UINT8', at, [at + 1])),
        seek('a', 5, WRITING),
        put('a', 'UINT8', 5, [6]),
        REOPEN,
        read('a', 'UINT8', 0, 9),
      ],
      outcome: [format('a RAW UINT8 1'), data('a', 'UINT8', [1, 2, 3, 0, 0, 6])],
    };
    // GetData crashes when it reads from beyond the end of these.
    if (encoding !== 'bzip2' && encoding !== 'sie')
      yield {
        name: `${label} is no longer after a seek past its end`,
        spec: 'gd_seek(3) DESCRIPTION',
        steps: [
          stored(encoding, 'INT16'),
          'gd_close()',
          OPEN_TO_WRITE,
          seek('a', 9),
          here('a', 2),
          REOPEN,
          'gd_nframes()',
        ],
        outcome: [format('a RAW INT16 1'), data('a', 'INT16', range(6, 1))],
      };
    if (encoding !== 'none')
      yield {
        name: `what was just written is recoded as ${label}`,
        spec: 'gd_alter_encoding(3) DESCRIPTION',
        isValid: true,
        steps: [
          stored('none', 'INT16'),
          `gd_alter_encoding(${encodingFlag(encoding)}, 0, 1)`,
          REOPEN,
          read('a'),
          FILES,
        ],
      };
  }
  yield {
    name: 'xz is written, read and written again',
    spec: 'gd_putdata(3) DESCRIPTION',
    steps: [stored('lzma'), read('a'), put('a', 'UINT8', 6, [7]), REOPEN, read('a', 'UINT8', 0, 9)],
    outcome: [format('a RAW UINT8 1'), data('a', 'UINT8', range(7, 1))],
  };
  yield {
    name: 'the pointer of a long flac field stops where a read does',
    spec,
    steps: [stored('flac'), put('a', 'UINT8', 9000, [7]), REOPEN, range(2).map(() => [here('a', 2), tell('a')])],
  };
  yield {
    name: 'a read of a text file passes over the lines before it',
    spec,
    steps: [
      format('/ENCODING text', 'a RAW UINT8 1'),
      file('a.txt', '1', '2'),
      OPEN,
      seek('a', 1),
      here('a', 5),
      tell('a'),
    ],
  };
  yield {
    name: 'a missing sample-index file is not made by a read',
    spec: 'gd_getdata(3) RETURN VALUE',
    refused: true,
    steps: [format('/ENCODING sie', 'a RAW UINT8 1'), OPEN_TO_WRITE, read('a'), FILES],
  };
}

/** Runs are joined, split and padded; then a second handle must see what a sync has stored. */
function* ofSampleIndices() {
  const WRITES = {
    'a run is joined to the one before': [
      [1, [0]],
      [9, [5]],
      [3, [7, 7, 5]],
      [5, [7, 5, 0]],
    ],
    'zeros follow a gap': [
      [4, [0]],
      [7, [0, 0]],
      [12, [3]],
    ],
    'its start is written last': [
      [0, [1, 1, 2, 2, 3, 3]],
      [3, [4]],
      [0, [5]],
    ],
    'its second run is undone': [
      [0, [1, 2, 3]],
      [1, [1]],
      [2, [1]],
      [3, [4]],
    ],
    'each run grows back by one': [
      [0, [1, 1, 2, 2, 3, 3]],
      [3, [3]],
      [1, [2]],
      [0, [2]],
    ],
    'each run grows on by one': [
      [0, [1, 1, 2, 2, 3, 3]],
      [2, [1]],
      [4, [2]],
      [6, [3]],
    ],
  };
  for (const [[what, writes], type] of product(Object.entries(WRITES), ['INT16', 'COMPLEX128'])) {
    const values = [];
    for (const [first, written] of writes) written.forEach((value, at) => (values[first + at] = value));
    yield {
      name: `a sample-index file of ${type} is synced after ${what}`,
      spec: 'gd_flush(3) DESCRIPTION',
      steps: [
        format('/ENCODING sie', `a RAW ${type} 1`),
        [OPEN_TO_WRITE, ...writes.map((write) => put('a', 'UINT8', ...write)), 'gd_sync("a")'].map(
          (step) => `W.${step}`,
        ),
        OPEN,
        read('a', 'UINT8', 0, 20),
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
}

function* ofOpenFiles() {
  const COUNT = 'gd_open_limit(GD_OLIMIT_COUNT)';
  const start = [
    format('/ENCODING none', 'a RAW INT16 1', 'b RAW INT16 1'),
    data('a', 'INT16', [1]),
    data('b', 'INT16', [2]),
    OPEN_TO_WRITE,
  ];
  const LIMIT = 'gd_open_limit(2)';
  for (const [what, steps] of Object.entries({
    'a file is closed before the limit is set': [read('a'), ask('raw_close', 'a'), LIMIT],
    'only a pointer is asked for before the limit is set': [tell('a'), LIMIT],
    'the limit is lifted': [LIMIT, read('a'), 'gd_open_limit(GD_OLIMIT_NONE)'],
    'a file is written twice': [LIMIT, put('a', 'INT16', 0, [3]), put('a', 'INT16', 1, [4]), read('a')],
    'a file is read and then written': [LIMIT, read('a'), put('a', 'INT16', 1, [4])],
    'the files are recoded': [LIMIT, 'gd_alter_encoding(GD_TEXT_ENCODED, 0, 1)'],
    'a field is retyped': [LIMIT, read('b'), 'gd_alter_raw("a", GD_INT32, 0, 1)'],
    'a field is renamed': [
      LIMIT,
      read('a'),
      read('b'),
      'gd_rename("a", "c", GD_REN_DATA)',
      'gd_rename("c", "e", GD_REN_DATA)',
    ],
    'a field is added at the limit': [LIMIT, read('a'), read('b'), 'gd_add_raw("c", GD_UINT8, 1, 0)'],
  }))
    yield {
      name: `open files are counted after ${what}`,
      spec: 'gd_open_limit(3) DESCRIPTION',
      isValid: true,
      steps: [start, steps, COUNT],
    };
}

/** A frame number times a rate can pass what 64 bits hold. */
function* outOfReach() {
  const FAR = 2 ** 52;
  const start = [format('/ENCODING none', 'a RAW UINT8 4096'), data('a', 'UINT8', [1, 2]), OPEN_TO_WRITE];
  for (const step of [
    `gd_seek("a", ${FAR / 2 - 1}, 5000, GD_SEEK_SET)`,
    `gd_getdata("a", ${FAR / 2 - 1}, 5000, 0, 1, GD_UINT8)`,
    `gd_putdata("a", ${FAR / 2 - 1}, 5000, 0, 1, GD_UINT8, UINT8[1])`,
    `gd_seek("a", -${FAR / 2 - 1}, -5000, GD_SEEK_END)`,
  ])
    yield {
      name: `${step} is out of range`,
      spec: `${step.split('(')[0]}(3) RETURN VALUE`,
      refused: true,
      steps: [start, step, 'gd_nframes()'],
    };
  for (const [frame, sample] of product([-1, 1], [-1, 0, 1]))
    yield {
      name: `a pointer moves by ${frame} frames and ${sample} samples`,
      spec: 'gd_seek(3) DESCRIPTION',
      isValid: true,
      steps: [
        withField('LINCOM a 1 1', { a: { rate: 2 } }),
        OPEN,
        seek('a', 4),
        `gd_seek("a", ${frame}, ${sample}, GD_SEEK_CUR)`,
        here('a', 1),
      ],
    };
  yield {
    name: 'a whole frame is written at frame 0',
    spec: 'gd_putdata(3) DESCRIPTION',
    isValid: true,
    steps: [
      format('/ENCODING none', 'a RAW UINT8 2'),
      OPEN_TO_WRITE,
      'gd_putdata("a", 0, 0, 1, 1, GD_UINT8, UINT8[1, 2, 3])',
      read('a'),
    ],
  };
}

export default function* cases() {
  yield* ofDerivedFields();
  yield* ofEachEncoding();
  yield* ofSampleIndices();
  yield* ofOpenFiles();
  yield* outOfReach();
}
