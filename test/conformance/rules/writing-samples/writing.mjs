// Samples written in each encoding and through derived fields, and the I/O pointer.
import { randomFrom } from '../../../support/random.mjs';
import { dirfileFor } from '../entries.mjs';
import {
  ask,
  cycled,
  data,
  ENCODINGS,
  file,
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
  samples,
  TYPES,
} from '../steps.mjs';
import { DERIVED, inputsOf, returnTypeOf, withField } from '../vectors.mjs';

const spec = 'gd_putdata(3) DESCRIPTION';
const START = [5, 5, 5, 6, 7, 7, 7, 7, 8, 9];

/** Lists of `[first, values]`. Runs matter to the sample-index encoding; one digit a sample suits text. */
const WRITES = {
  'at the end': [[10, [1, 2]]],
  'the last value again': [[10, [9, 9, 1]]],
  'past a gap': [[13, [1]]],
  'after one missing sample': [[11, [1]]],
  'over the last sample': [[9, [1]]],
  'zeros past a gap': [[12, [0, 0, 3]]],
  'over the start': [[0, [1, 2]]],
  'inside a run': [[5, [1]]],
  'the same inside a run': [[5, [7, 1]]],
  'over a whole run': [[4, [1, 1, 1, 1]]],
  'to join the run before': [[3, [5]]],
  'to join the run after': [[3, [7]]],
  'one run over many': [[1, cycled([2], 8)]],
  'many runs over one': [[4, [1, 2, 3, 4]]],
  'across the end': [[8, [1, 2, 3, 4]]],
  'forwards in pieces': [
    [1, [1]],
    [4, [2, 3]],
    [10, [4]],
    [11, [4]],
  ],
  'backwards in pieces': [
    [10, [4]],
    [6, [2, 3]],
    [0, [1]],
  ],
};

function after(writes, start = START) {
  const values = [...start];
  for (const [first, written] of writes) written.forEach((value, at) => (values[first + at] = value));
  return Array.from(values, (value) => value ?? 0);
}

const empty = (encoding, type, ...lines) => [format(`/ENCODING ${encoding}`, lines, `a RAW ${type} 1`), OPEN_TO_WRITE];
const filled = (encoding, ...lines) => [
  empty(encoding, 'INT16', ...lines),
  put('a', 'INT16', 0, START),
  'gd_close()',
  OPEN_TO_WRITE,
];
const plain = (type, values) => [format(`a RAW ${type} 1`), data('a', type, values)];

function* encodings() {
  for (const [encoding, [where, writes]] of product(ENCODINGS, Object.entries(WRITES))) {
    for (const order of encoding === 'sie' ? ['little', 'big'] : ['little']) {
      yield {
        name: `${order === 'big' ? 'big-endian ' : ''}${encoding} is written ${where}`,
        spec,
        steps: [
          filled(encoding, `/ENDIAN ${order}`),
          writes.map(([first, values]) => put('a', 'INT16', first, values)),
          ask('tell', 'a'),
          /gzip|bzip2|lzma|flac/.test(encoding) ? 'gd_flush("a")' : [],
          lookTwice(read('a', 'INT16', 0, 20), 'gd_nframes()'),
          FILES,
        ],
        outcome: plain('INT16', after(writes)),
      };
    }
  }
  for (const [encoding, type] of product(ENCODINGS.slice(1), TYPES)) {
    const values = [1, 100, 100, type.startsWith('U') ? 200 : -3, type.includes('INT') ? 7 : 0.5];
    for (const order of ['flac', 'sie', 'gzip'].includes(encoding) ? ['little', 'big'] : ['little']) {
      yield {
        name: `${encoding} holds ${order}-endian ${type}`,
        spec: 'dirfile-encoding(5) DESCRIPTION',
        steps: [
          empty(encoding, type, `/ENDIAN ${order}`),
          put('a', type, 0, values),
          REOPEN,
          read('a', type, 0, 9),
          read('a', type, 3, 1),
          ask('eof', 'a'),
        ],
        outcome: plain(type, values),
      };
    }
  }
  for (const encoding of ENCODINGS) {
    const each = (name, steps, outcome) => ({ name: `${encoding} ${name}`, spec, steps, outcome });
    const jumps = [
      [6, 3],
      [0, 2],
      [2, 1],
      [9, 5],
      [4, 1],
      [3, 2],
      [12, 1],
    ].map((window) => read('a', 'INT16', ...window));
    yield each('is read backwards and forwards', [filled(encoding), REOPEN, jumps], plain('INT16', START));
    yield each(
      'is read between writes',
      [
        filled(encoding),
        read('a', 'INT16', 2, 3),
        put('a', 'INT16', 6, [1]),
        read('a', 'INT16', 5, 3),
        put('a', 'INT16', 10, [2]),
        REOPEN,
        read('a', 'INT16', 0, 20),
      ],
      plain(
        'INT16',
        after([
          [6, [1]],
          [10, [2]],
        ]),
      ),
    );
    yield each(
      'is first written past a gap',
      [empty(encoding, 'INT16'), put('a', 'INT16', 3, [1, 2]), lookTwice(read('a', 'INT16', 0, 9))],
      plain('INT16', [0, 0, 0, 1, 2]),
    );
    yield each(
      'is counted while it is written',
      [
        empty(encoding, 'INT16'),
        put('a', 'INT16', 0, [1, 2]),
        'gd_nframes()',
        put('a', 'INT16', 2, [3]),
        'gd_sync("a")',
        'gd_nframes()',
        REOPEN,
        'gd_nframes()',
      ],
      plain('INT16', [1, 2, 3]),
    );
    yield each(
      'is written at the I/O pointer',
      [
        filled(encoding),
        'gd_seek("a", 0, 12, GD_SEEK_SET | GD_SEEK_WRITE)',
        range(2).map((at) => `gd_putdata("a", GD_HERE, 0, 0, 1, GD_INT16, INT16[${at + 1}])`),
        ask('tell', 'a'),
        REOPEN,
        read('a', 'INT16', 0, 20),
      ],
      plain('INT16', after([[12, [1, 2]]])),
    );
    for (const [from, to] of [
      [0, 11],
      [3, 14],
      [10, 12],
    ])
      yield each(`is sought for writing at ${to}, after a write at ${from}`, [
        filled(encoding),
        put('a', 'INT16', from, [2]),
        `gd_seek("a", 0, ${to}, GD_SEEK_SET | GD_SEEK_WRITE)`,
        put('a', 'INT16', to + 2, [3]),
        `gd_seek("a", 0, ${to + 6}, GD_SEEK_SET | GD_SEEK_WRITE)`,
        REOPEN,
        read('a', 'INT16', 0, to + 3),
        encoding === 'sie' ? 'exact("d/a.sie")' : [],
      ]);
    yield each('is sought while it is read', [filled(encoding), REOPEN, seeks('a', 'INT16')]);
    yield each('is written far into a long field', [
      empty(encoding, 'INT16'),
      put('a', 'INT16', 0, [1, 2]),
      put('a', 'INT16', 8000, [3, 4]),
      'gd_close()',
      OPEN_TO_WRITE,
      put('a', 'INT16', 7000, [5]),
      REOPEN,
      [0, 6999, 7999].map((first) => read('a', 'INT16', first, 4)),
    ]);
    yield each('names its file', [
      filled(encoding),
      REOPEN,
      ask('raw_filename', 'a'),
      read('a'),
      ask('raw_filename', 'a'),
      'gd_seek("a", 0, 10, GD_SEEK_SET)',
      read('a', 'INT16', 10, 1),
      read('a', 'INT16', 9, 2),
    ]);
    // Longer than each buffer of GetData's.
    const far = encoding === 'text' ? 9000 : 600_000;
    yield each('holds a long field', [
      empty(encoding, 'INT16'),
      put('a', 'INT16', 0, [1, 2]),
      put('a', 'INT16', far, [3, 4]),
      'gd_close()',
      OPEN_TO_WRITE,
      put('a', 'INT16', far - 2, [5]),
      REOPEN,
      'gd_nframes()',
      read('a', 'INT16', 0, 3),
      read('a', 'NULL', 0, far + 9),
      read('a', 'INT16', far - 3, 9),
      encoding === 'bzip2' ? [] : read('a', 'INT16', 1, 2),
    ]);
    // Values on both sides of each place where a decoder's buffer ends.
    const edges = encoding === 'text' ? [] : [16_376, 500_000, 997_952];
    for (const edge of edges.filter((at) => encoding !== 'bzip2' || at <= 500_000))
      yield each(`is read across sample ${edge} of a long field`, [
        empty(encoding, 'INT16'),
        put('a', 'INT16', edge - 6, range(12, 1)),
        REOPEN,
        read('a', 'NULL', 0, edge - 2),
        read('a', 'INT16', edge - 2, 5),
        encoding === 'bzip2' ? [] : read('a', 'INT16', edge - 5, 9),
      ]);
    yield each('has no file yet', [
      format(`/ENCODING ${encoding}`, 'a RAW INT16 1'),
      OPEN,
      'gd_nframes()',
      ask('eof', 'a'),
      read('a'),
      'gd_seek("a", 0, 1, GD_SEEK_SET)',
    ]);
  }
  const headed = [
    format('/ENCODING sie', 'a RAW UINT8 1'),
    'write("d/a.sie", hex"ffffffffffffffff00020000000000000007040000000000000009")',
  ];
  yield {
    name: 'a sample-index file may have a header',
    spec: 'dirfile-encoding(5) Sample-Index Encoding',
    steps: [headed, OPEN, 'gd_nframes()', read('a', 'UINT8', 3, 2), read('a', 'UINT8', 0, 9)],
  };
  for (const [encoding, extension] of Object.entries({ bzip2: 'bz2', lzma: 'xz', flac: 'flac' }))
    yield {
      name: `a damaged ${encoding} file is refused`,
      spec: 'gd_getdata(3) RETURN VALUE',
      refused: true,
      steps: [
        format(`/ENCODING ${encoding}`, 'a RAW UINT8 1'),
        file(`a.${extension}`, 'this is not compressed at all'),
        OPEN,
        read('a'),
        'gd_nframes()',
      ],
    };
}

function* seededWrites() {
  // A write that starts where the last ended makes no seek, and so relies on what that one left.
  for (const seed of range(40)) {
    const { between, pick, chance } = randomFrom(seed);
    let next = between(0, 3);
    const writes = range(6).map(() => {
      const write = [chance(0.7) ? next : between(0, next + 2), range(between(1, 3)).map(() => pick([0, 5, 5, 7]))];
      next = write[0] + write[1].length;
      return write;
    });
    const isEmpty = seed % 2 === 0;
    yield {
      name: `${isEmpty ? 'an empty ' : ''}sie is written on from the places of seed ${seed}`,
      spec,
      steps: [
        (isEmpty ? empty : filled)('sie', isEmpty ? 'INT16' : []),
        writes.map(([first, values]) => put('a', 'INT16', first, values)),
        REOPEN,
        read('a', 'INT16', 0, 40),
        'exact("d/a.sie")',
      ],
      outcome: plain('INT16', after(writes, isEmpty ? [] : START)),
    };
  }
  for (const [encoding, seed] of [
    ...product(['sie'], range(40)),
    ...product(['gzip', 'text', 'flac', 'bzip2'], range(4)),
  ]) {
    const random = randomFrom(seed);
    const writes = range(4).map(() => [
      random.between(0, 11),
      range(random.between(1, 4)).map(() => random.pick([0, 5, 7, 7])),
    ]);
    const between = () => (encoding === 'sie' ? read('a', 'INT16', random.between(0, 8), 2) : 'gd_flush("a")');
    yield {
      name: `${encoding} is written at the places of seed ${seed}`,
      spec,
      steps: [
        filled(encoding, `/ENDIAN ${seed % 2 ? 'big' : 'little'}`),
        writes.map(([first, values]) => [put('a', 'INT16', first, values), random.chance(0.4) ? between() : []]),
        REOPEN,
        read('a', 'INT16', 0, 20),
        encoding === 'sie' ? 'exact("d/a.sie")' : [],
      ],
      outcome: plain('INT16', after(writes)),
    };
  }
}

const seeks = (field, type) => [
  ['0, 3, GD_SEEK_SET', '0, -2, GD_SEEK_CUR', '1, 1, GD_SEEK_SET', '0, -2, GD_SEEK_END', '0, 0, GD_SEEK_SET'].map(
    (args) => [
      `gd_seek("${field}", ${args})`,
      `gd_getdata("${field}", GD_HERE, 0, 0, 2, GD_${type})`,
      ask('tell', field),
    ],
  ),
  `gd_seek("${field}", 0, -9, GD_SEEK_SET)`,
];

const WRITABLE = {
  'LINCOM 1 a 2 5': [7, 25],
  'LINCOM 1 a 2;0 5;1': [7, 25],
  'LINTERP a table': [8, 26],
  'BIT a 1 2': [3, 0],
  'SBIT a 1 3': [-1, 2],
  'RECIP a 12': [4, 2],
  'RECIP a 0;12': [4, 2],
  'PHASE a 2': [20, 30],
  'PHASE a -1': [20, 30],
  'POLYNOM a 3 4': [11, 43],
  'POLYNOM a 3;1 4': [11, 43],
  'WINDOW a b GT 1': [20, 30],
  'MPLEX a b 2 5': [20, 30],
};

function* derived() {
  for (const [[line, values], type] of product(Object.entries(WRITABLE), ['INT32', 'FLOAT64', 'COMPLEX128'])) {
    const stored = line.includes(';') ? 'COMPLEX128' : 'INT16';
    if (line.includes(';') && type !== 'COMPLEX128') continue;
    yield {
      name: `${type} is written through ${line}`,
      spec,
      steps: [
        withField(line, { a: { type: stored } }),
        OPEN_TO_WRITE,
        put('x', type, 1, values),
        REOPEN,
        read('a', stored, 0, 6),
      ],
    };
  }
  for (const type of TYPES)
    yield {
      name: `${type} is written through a MPLEX`,
      spec,
      steps: [
        withField('MPLEX a b 2', { a: { rate: 2 }, b: { rate: 2 } }),
        OPEN_TO_WRITE,
        put('x', type, 0, range(6, 20)),
        REOPEN,
        read('a', 'UINT8', 0, 8),
      ],
    };
  for (const line of [
    'LINCOM 2 a 2 5 b 3 7',
    'POLYNOM a 3 4 1',
    'DIVIDE a b',
    'INDIR n list',
    'SINDIR n words',
    'PHASE a.r 1',
    'LINCOM 1 a.r 2 5',
    'LINTERP a.r table',
    'BIT a.r 1',
    'RECIP a.r 1',
    'POLYNOM a.r 1 2',
    'MPLEX a.r b 1',
    'PHASE x 1',
    'BIT absent 1',
    'RECIP absent 1',
    'LINCOM 1 absent 1 0',
    'POLYNOM absent 1 2',
    'MPLEX a absent 1',
    'LINTERP a absent',
    'LINCOM 1 INDEX 1 0',
    'PHASE INDEX 1',
    'PHASE absent 1',
    'CONST UINT8 1',
    'STRING s',
  ])
    yield {
      name: `${line} cannot be written`,
      spec: 'gd_putdata(3) RETURN VALUE',
      refused: true,
      steps: [dirfileFor([line], `x ${line}`), OPEN_TO_WRITE, put('x', 'UINT8', 0, [1])],
    };
  yield {
    name: 'a table that rises and falls cannot be written through',
    spec: 'gd_putdata(3) RETURN VALUE',
    refused: true,
    steps: [withField('LINTERP a table'), file('table', '0 0', '1 4', '2 1'), OPEN_TO_WRITE, put('x', 'UINT8', 0, [1])],
  };
  yield {
    name: 'a complex table cannot be written through',
    spec: 'gd_putdata(3) RETURN VALUE',
    refused: true,
    steps: [withField('LINTERP a table'), file('table', '0 0;1', '1 4;1'), OPEN_TO_WRITE, put('x', 'UINT8', 0, [1])],
  };
  yield {
    name: 'a falling table is written through',
    spec,
    steps: [
      withField('LINTERP a table'),
      file('table', '0 16', '4 8', '8 6'),
      OPEN_TO_WRITE,
      put('x', 'FLOAT64', 0, [12, 7]),
      read('a'),
    ],
  };
  yield {
    name: 'a write is placed by frame and by sample',
    spec,
    steps: [
      format('/ENCODING none', '/FRAMEOFFSET 1', 'a RAW UINT8 3'),
      OPEN_TO_WRITE,
      `gd_putdata("a", 2, 1, 1, 2, GD_UINT8, ${samples('UINT8', range(5, 1))})`,
      'gd_putdata("a", 5, 0, 0, 0, GD_UINT8, UINT8[])',
      ask('tell', 'a'),
      'gd_close()',
      'bytes("d/a", GD_UINT8)',
    ],
  };
}

function* pointers() {
  for (const [[kind, line], offset] of product(
    Object.entries({ ...DERIVED, 'a PHASE of INDEX': 'PHASE INDEX 2' }),
    [0, 1],
  )) {
    const shapes = Object.fromEntries(inputsOf(line).map((name) => [name, { rate: 2 }]));
    yield {
      name: `the I/O pointer of ${kind}${offset ? ', under a frame offset' : ''}`,
      spec: 'gd_seek(3) DESCRIPTION',
      steps: [
        withField(line, shapes, offset && '/FRAMEOFFSET 1'),
        OPEN,
        ask('tell', 'x'),
        seeks('x', returnTypeOf(line)),
      ],
    };
    if (kind.includes('PHASE'))
      yield {
        name: `${kind} is read from where it was sought${offset ? ', under a frame offset' : ''}`,
        spec: 'gd_seek(3) DESCRIPTION',
        steps: [
          withField(line, shapes, offset && '/FRAMEOFFSET 1'),
          OPEN,
          'gd_seek("x", 2, 1, GD_SEEK_SET)',
          'gd_getdata("x", GD_HERE, 0, 0, 1, GD_FLOAT64)',
        ],
      };
    if (offset) continue;
    for (const input of inputsOf(line)) {
      const start = [withField(line), OPEN, `gd_seek("${input}", 0, 3, GD_SEEK_SET)`];
      yield {
        name: `${kind} follows the pointer of ${input}`,
        spec: 'gd_tell(3) DESCRIPTION',
        steps: [start, ask('tell', 'x'), 'gd_raw_close("x")', ask('tell', input)],
        // GetData's pointers take a PHASE's shift the wrong way.
        isDefect: kind.startsWith('PHASE'),
      };
    }
  }
  for (const [first, second] of product([-3, 1, 3], [-2, 2])) {
    yield {
      name: `the ends of a product of shifts by ${first} and ${second}`,
      spec: 'gd_bof(3) DESCRIPTION',
      steps: [
        format(
          '/FRAMEOFFSET 1',
          'a RAW UINT8 2',
          'b RAW UINT8 3',
          `p PHASE a ${first}`,
          `q PHASE b ${second}`,
          'x MULTIPLY p q',
          'y LINCOM q 1 0 p 1 0 INDEX 1 0',
          'w PHASE p 1',
          'v DIVIDE INDEX q',
        ),
        data('a', 'UINT8', range(9)),
        data('b', 'UINT8', range(13)),
        OPEN,
        ['p', 'x', 'y', 'w', 'v'].map((code) => ask('bof eof', code)),
      ],
    };
  }
  const names = ['a', 'b', 'c', 'e'];
  for (const limit of [1, 2, 3, 9]) {
    const count = 'gd_open_limit(GD_OLIMIT_COUNT)';
    yield {
      name: `a limit of ${limit} open files`,
      spec: 'gd_open_limit(3) DESCRIPTION',
      steps: [
        format(names.map((name) => `${name} RAW UINT8 1`)),
        names.map((name, at) => data(name, 'UINT8', range(3, at))),
        OPEN,
        count,
        read('a'),
        `gd_open_limit(${limit})`,
        count,
        [...names, 'b', 'a'].map((name) => [read(name), count]),
        'gd_open_limit(2)',
        count,
        'gd_raw_close(null)',
        count,
        'gd_open_limit(GD_OLIMIT_CURRENT)',
        'gd_open_limit(GD_OLIMIT_NONE)',
        count,
        'gd_open_limit(-5)',
      ],
    };
  }
}

function* frameNumbers() {
  for (const line of ['MULTIPLY INDEX a', 'MULTIPLY a INDEX', 'LINCOM 2 INDEX 1 0 a 1 0', 'LINCOM 2 a 1 0 INDEX 1 0'])
    yield {
      name: `the I/O pointer of ${line}`,
      spec: 'gd_tell(3) DESCRIPTION',
      steps: [
        withField(line),
        OPEN,
        'gd_seek("x", 0, 2, GD_SEEK_SET)',
        ask('tell', 'x'),
        'gd_getdata("x", GD_HERE, 0, 0, 2, GD_FLOAT64)',
        ask('tell', 'x'),
      ],
    };
  for (const [frame, sample] of [
    [0, -2],
    [-2, 0],
    [1, -3],
    [-2, 1],
    [-3, 2],
  ])
    yield {
      name: `a write and a read from frame ${frame} and sample ${sample}`,
      spec,
      steps: [
        plain('UINT8', [1, 2, 3]),
        OPEN_TO_WRITE,
        `gd_putdata("a", ${frame}, ${sample}, 0, 1, GD_UINT8, UINT8[9])`,
        `gd_getdata("a", ${frame}, ${sample}, 0, 1, GD_NULL)`,
        'bytes("d/a")',
      ],
    };
  yield {
    name: 'gd_framenum_subset passes a flat start',
    spec: 'gd_framenum_subset(3) DESCRIPTION',
    steps: [plain('UINT8', [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 8]), OPEN, 'gd_framenum_subset("a", 3.0, 0, 19)'],
  };
  const rising = [0, 1, 2, 4, 8, 10, 12, 16, 20, 28];
  for (const [sign, rate, offset] of product([1, -1], [1, 2], [0, 3])) {
    // At rate 1, GetData searches for ever for a value past the last.
    const find = (value) => (sign * (rate === 1 ? Math.min(value, 26) : value)).toFixed(1);
    yield {
      name: `gd_framenum in a ${sign > 0 ? 'rising' : 'falling'} field at rate ${rate}, from frame ${offset}`,
      spec: 'gd_framenum_subset(3) DESCRIPTION',
      steps: [
        format(`/FRAMEOFFSET ${offset}`, `a RAW FLOAT64 ${rate}`),
        data(
          'a',
          'FLOAT64',
          rising.map((value) => sign * value),
        ),
        OPEN,
        [0.5, 1.5, 3, 9, 11, 18, 24, -2, 36].map((value) => `gd_framenum("a", ${find(value)})`),
        [2, 4, 8].map((value) => `gd_framenum_subset("a", ${find(value)}, ${offset}, ${offset + 3})`),
        product(
          [0.5, 5, 36],
          [
            [1, 3],
            [2, 0],
            [0, 4],
            [1, 40],
          ],
        ).map(
          ([value, [from, to]]) =>
            `gd_framenum_subset("a", ${find(value)}, ${from && from + offset}, ${to && to + offset})`,
        ),
      ],
    };
  }
  for (const [name, type, values, range] of [
    ['a flat field', 'UINT8', [2, 2, 2], '0, 0'],
    ['a complex field', 'COMPLEX64', [1, 2, 3], '0, 0'],
    ['a backward range', 'UINT8', [1, 2, 3, 4], '3, 1'],
    ['a range past the data', 'UINT8', [1, 2, 3], '5, 9'],
    ['a range with one sample', 'UINT8', [1, 2, 3], '2, 9'],
    ['a field of one sample', 'UINT8', [1], '0, 9'],
  ])
    yield {
      name: `gd_framenum refuses ${name}`,
      spec: 'gd_framenum_subset(3) RETURN VALUE',
      refused: true,
      steps: [plain(type, values), OPEN, `gd_framenum_subset("a", 2.5, ${range})`],
    };
}

export default function* cases() {
  yield* encodings();
  yield* seededWrites();
  yield* derived();
  yield* pointers();
  yield* frameNumbers();
}
