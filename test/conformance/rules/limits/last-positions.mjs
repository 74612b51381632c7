// The last position that can be held, counts far beyond a limit, and fields that outgrow GetData's buffers.
import { packed } from '../data-files/compressed-files.mjs';
import {
  ask,
  cycled,
  data,
  file,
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
} from '../steps.mjs';
import { withField } from '../vectors.mjs';

/** A frame offset keeps the file short, and every argument exact as a JSON number. */
function* lastPositions() {
  const [RATE, LAST_FRAME] = [2048, 2 ** 52 - 1];
  const start = [
    format('/ENCODING none', `/FRAMEOFFSET ${LAST_FRAME}`, `a RAW UINT8 ${RATE}`),
    data('a', 'UINT8', [1]),
    `truncate("d/a", ${RATE})`,
    OPEN_TO_WRITE,
  ];
  for (const count of [0, 2]) {
    const place = `"a", ${LAST_FRAME}, ${RATE - 1 - count}, 0, ${count}, GD_UINT8`;
    yield {
      name: `${count} samples are written and read just before sample 2^63 - 1`,
      spec: 'gd_getdata(3) RETURN VALUE',
      steps: [start, `gd_putdata(${place}, ${samples('UINT8', range(count, 7))})`, `gd_getdata(${place})`],
    };
  }
}

function* farTooMany() {
  const COUNT = 200;
  const [reals, pairs, inputs] = [
    cycled(['1.0'], COUNT + 1),
    cycled(['1.0'], 2 * COUNT + 2),
    cycled(['"INDEX"'], COUNT),
  ].map((items) => `[${items.join(', ')}]`);
  const CALLS = {
    gd_add_polynom: `"y", ${COUNT}, "INDEX", ${reals}, 0`,
    gd_add_cpolynom: `"y", ${COUNT}, "INDEX", ${pairs}, 0`,
    gd_alter_lincom: `"x", ${COUNT}, ${inputs}, ${reals}, ${reals}`,
    gd_alter_clincom: `"x", ${COUNT}, ${inputs}, ${pairs}, ${pairs}`,
  };
  for (const [call, args] of Object.entries(CALLS))
    yield {
      name: `${call} refuses ${COUNT} terms`,
      spec: `${call.includes('add') ? 'gd_add_bit' : 'gd_alter_bit'}(3) RETURN VALUE`,
      refused: true,
      steps: [format('x LINCOM INDEX 1 0'), OPEN_TO_WRITE, `${call}(${args})`, 'gd_nfields()'],
    };
}

/** GetData converts a field nine million bytes at a time. */
function* longConversions() {
  const LENGTH = 1_200_006;
  const start = [
    format('/ENCODING none', 'a RAW INT64 3'),
    data('a', 'INT64', [1, 2, 3]),
    `truncate("d/a", ${8 * (LENGTH - 6)})`,
    `append("d/a", ${samples('INT64', range(6, 4))})`,
    OPEN_TO_WRITE,
  ];
  const EDITS = {
    'gd_alter_raw("a", GD_NULL, 2, 1)': (LENGTH / 3) * 2 - 4,
    'gd_alter_frameoffset(1, 0, 1)': LENGTH - 4,
  };
  for (const [edit, first] of Object.entries(EDITS))
    yield {
      name: `${edit} reaches the end of a field of ${LENGTH} wide samples`,
      spec: `${edit.includes('raw') ? 'gd_alter_bit' : 'gd_alter_frameoffset'}(3) DESCRIPTION`,
      steps: [start, edit, REOPEN, read('a', 'INT64', first, 6)],
    };
}

function* longStreams() {
  const values = new Int16Array(2_000_000).map((_, at) => (at % 600_000 < 4 ? (at % 7) + 1 : 0));
  yield {
    name: 'a .xz file is read again from its start, long before its end',
    spec: 'dirfile-encoding(5) DESCRIPTION',
    steps: [
      [packed('xz', new Uint8Array(values.buffer)), OPEN],
      [600_000, 0, 1_200_000, 600_001].map((first) => read('a', 'INT16', first, 5)),
    ],
  };
  yield {
    name: 'a .xz file is written, and then written to further back',
    spec: 'gd_putdata(3) DESCRIPTION',
    steps: [
      [format('/ENCODING lzma', 'a RAW INT16 1'), OPEN_TO_WRITE],
      [put('a', 'INT16', 0, [1, 2, 3, 4]), put('a', 'INT16', 1, [9]), REOPEN, read('a', 'INT16', 0, 6)],
    ],
    outcome: [format('a RAW INT16 1'), data('a', 'INT16', [1, 9, 3, 4])],
  };
  yield {
    name: '100 unlike samples are written to sie at once',
    spec: 'dirfile-encoding(5) DESCRIPTION',
    steps: [
      [format('/ENCODING sie', 'a RAW UINT8 1'), OPEN_TO_WRITE, put('a', 'UINT8', 0, range(100, 1))],
      lookTwice(read('a', 'UINT8', 97)),
    ],
  };
}

function* longPadding() {
  const FAR = 1_200_000;
  yield {
    name: 'a gzip field of 9 MB is written at its end, and keeps its start',
    spec: 'gd_putdata(3) DESCRIPTION',
    steps: [
      [format('/ENCODING gzip', 'a RAW INT64 1'), OPEN_TO_WRITE],
      [put('a', 'INT64', 0, [1, 2]), put('a', 'INT64', FAR - 2, [3, 4, 5]), 'gd_close()'],
      [OPEN_TO_WRITE, put('a', 'INT64', FAR, [6]), REOPEN],
      [read('a', 'INT64', 0, 3), read('a', 'INT64', FAR - 3, 5)],
    ],
  };
}

function* unevenInputs() {
  yield {
    name: 'an MPLEX stops within a frame of its slower count',
    spec: 'gd_getdata(3) RETURN VALUE',
    steps: [withField('MPLEX a b 1 5', { a: { rate: 4, length: 16 } }), OPEN, read('x', 'UINT8', 0, 5)],
  };
  yield {
    name: 'a LINCOM ends with a third input that is faster, and as long as the others',
    spec: 'gd_getdata(3) RETURN VALUE',
    steps: [withField('LINCOM a 1 0 b 1 0 c 1 0', { c: { rate: 2 } }), OPEN, read('x', 'UINT8', 0, 8)],
  };
  for (const sample of [2, 3])
    yield {
      name: `a seek to sample ${sample} of a PHASE by 2 says where it went`,
      spec: 'gd_seek(3) RETURN VALUE',
      steps: [withField('PHASE a 2'), OPEN, `gd_seek("x", 0, ${sample}, GD_SEEK_SET)`, ask('tell', 'x')],
    };
  for (const [offset, slope] of product([-100, 100], [-1, 1]))
    yield {
      name: `gd_framenum_subset follows a field from ${offset} in steps of ${slope}, in a range that is too long`,
      spec: 'gd_framenum_subset(3) DESCRIPTION',
      steps: [
        format('a RAW INT8 1'),
        data(
          'a',
          'INT8',
          range(10).map((at) => offset + slope * at),
        ),
        OPEN,
        [-2.5, 2.5].map((at) => `gd_framenum_subset("a", ${offset + slope * at}, 0, 15)`),
      ],
    };
}

/** An allocator leaves no slack after 24 bytes, nor after 16 more. */
function* fullBlocks() {
  for (const [type, count] of Object.entries({ FLOAT32: 6, FLOAT64: 3, COMPLEX64: 3, COMPLEX128: 40 }))
    yield {
      name: `${count} ${type} samples are read from before the frame offset`,
      spec: 'gd_getdata(3) DESCRIPTION',
      steps: [
        [format('/FRAMEOFFSET 50', `a RAW ${type} 1`), data('a', type, [1, 2]), OPEN],
        [read('a', type, 0, count), read('a', type, 50, 2), 'gd_close()'],
      ],
    };
  for (const rows of [3, 5])
    yield {
      name: `samples are written through a table of ${rows} rows`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        format('/ENCODING none', 'a RAW UINT8 1', 'x LINTERP a table'),
        file(
          'table',
          range(rows).map((at) => `${at} ${2 * at}`),
        ),
        [OPEN_TO_WRITE, put('x', 'FLOAT64', 0, [2, 4, 0]), REOPEN, read('a')],
      ],
    };
  for (const [line, call] of Object.entries({
    'STRING s': 'mstrings',
    'SARRAY w': 'msarrays',
    'BIT p 1': 'mfield_list',
  }))
    yield {
      name: `gd_${call} lists 11 entries`,
      spec: 'gd_entry_list(3) DESCRIPTION',
      steps: [
        format(
          'p PHASE INDEX 0',
          range(11).map((at) => `p/f${at} ${line}`),
        ),
        [OPEN, ask(call, 'p'), 'gd_close()'],
      ],
    };
}

export default function* cases() {
  yield* lastPositions();
  yield* farTooMany();
  yield* longConversions();
  yield* longStreams();
  yield* longPadding();
  yield* unevenInputs();
  yield* fullBlocks();
}
