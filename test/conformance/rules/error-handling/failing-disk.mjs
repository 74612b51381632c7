// A call to the system fails. The call that needed it says so, and leaves what was stored before.
import {
  ask,
  data,
  ENCODINGS,
  file,
  FILES,
  format,
  held,
  open,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  range,
  read,
  specOf,
  written,
} from '../steps.mjs';

const fail = (kind, start) => `fail("${kind}", "$DIR/${start}")`;
const MENDED = 'fail(null)';
const NO_DESCRIPTORS = held();
const ERRORS = 'gd_error_count()';
const IN_PLACE = ['none', 'text', 'sie'];
const WHAT_FAILS = {
  open: 'opened',
  read: 'read',
  sync: 'synced',
  stat: 'examined',
  list: 'listed',
  rename: 'renamed',
  remove: 'removed',
};

const stored = (encoding, values, type) => [
  file('part', `/ENCODING ${encoding === 'none' ? 'text' : 'none'}`),
  written(encoding, '/INCLUDE part', type, values),
  OPEN_TO_WRITE,
];

const CALLS = {
  'a read': read('a'),
  'a read of the last sample': read('a', 'INT16', 2, 1),
  'a write': put('a', 'INT16', 3, [4]),
  recoding: 'gd_alter_encoding(GD_SIE_ENCODED, 0, 1)',
  retyping: 'gd_alter_raw("a", GD_INT32, 0, 1)',
  'a new frame offset': 'gd_alter_frameoffset(1, 0, 1)',
  'a move': 'gd_move("a", 1, GD_REN_DATA)',
  renaming: 'gd_rename("a", "b", GD_REN_DATA)',
  deleting: 'gd_delete("a", GD_DEL_DATA)',
  'a count of frames': 'gd_nframes()',
};

/**
 * Each fault, the calls that it stops, and in which encodings. In the others GetData overlooks the fault, loses
 * samples, or leaves a descriptor or a temporary file behind.
 */
const STOPPED = [
  ['open', 'a', ['a read', 'a write'], ENCODINGS],
  ['open', 'a_', ['recoding', 'retyping', 'a new frame offset', 'a move'], ['none']],
  ['read', 'a', ['a read', 'a move'], ENCODINGS],
  ['read', 'a', ['a read of the last sample', 'a new frame offset'], ['none', 'sie', 'gzip', 'bzip2', 'flac']],
  ['read', 'a', ['a count of frames'], ['sie', 'bzip2', 'flac']],
  ['read', 'a', ['a write'], ['sie']],
  ['read', 'a', ['retyping'], ['none', 'text', 'sie', 'gzip']],
  ['stat', 'a', ['a count of frames'], ['none', 'sie']],
  ['rename', 'a', ['recoding', 'retyping', 'a new frame offset', 'a move', 'renaming'], ['none', 'gzip']],
  ['remove', 'a', ['deleting'], ['none', 'gzip']],
];

function* dataFiles() {
  for (const [kind, start, names, encodings] of STOPPED)
    for (const [name, encoding] of product(names, encodings))
      yield {
        name: `${name} fails when no ${start === 'a' ? 'file' : 'temporary file'} in the encoding ${encoding} can be ${WHAT_FAILS[kind]}`,
        spec: specOf(CALLS[name]),
        refused: true,
        steps: [
          [stored(encoding), fail(kind, `d/${start}`), CALLS[name], ERRORS, MENDED],
          ['gd_discard()', NO_DESCRIPTORS, FILES, OPEN, read('a')],
        ],
        outcome: [format('a RAW INT16 1'), data('a', 'INT16', [1, 2, 3])],
      };

  for (const encoding of ['none', 'gzip'])
    yield {
      name: `a field in the encoding ${encoding} stays where it was if its file cannot be removed after a move`,
      spec: specOf(CALLS['a move']),
      refused: true,
      steps: [stored(encoding), fail('remove', 'd/a'), CALLS['a move'], MENDED, ask('raw_filename', 'a'), read('a')],
    };
  yield {
    name: 'a compressed file is left as it was if the new one cannot be renamed',
    spec: specOf('gd_flush'),
    refused: true,
    steps: [
      stored('gzip'),
      CALLS['a write'],
      fail('rename', 'd/a'),
      'gd_flush("a")',
      MENDED,
      'gd_discard()',
      FILES,
      OPEN,
      read('a'),
    ],
  };
}

/** The files are longer than any buffer that the first read fills. */
function* midway() {
  for (const [encoding, type, count, where, first] of [
    ['sie', 'INT16', 500, 'on', 1],
    ['sie', 'INT16', 500, 'further on', 498],
    ['text', 'COMPLEX64', 800, 'on', 1],
  ])
    yield {
      name: `a ${encoding} file of ${type} cannot be read ${where}`,
      spec: specOf('gd_getdata'),
      refused: true,
      steps: [
        stored(encoding, range(count, 100), type),
        read('a', type, 0, 1),
        fail('read', 'd/a'),
        read('a', type, first, count),
      ],
    };
  yield {
    name: 'a second read of a gzip file fails as the first did',
    spec: specOf('gd_getdata'),
    refused: true,
    steps: [stored('gzip'), fail('read', 'd/a'), read('a'), read('a', 'INT16', 2, 1)],
  };
}

function* syncing() {
  for (const [encoding, call] of product(IN_PLACE, ['gd_sync("a")', 'gd_sync(null)', 'gd_flush("a")']))
    yield {
      name: `${call} reports that a file in the encoding ${encoding} cannot be synced, and may be tried again`,
      spec: specOf(call),
      refused: true,
      steps: [stored(encoding), CALLS['a write'], fail('sync', 'd/a'), call, MENDED, call, read('a')],
    };
  for (const encoding of IN_PLACE)
    yield {
      name: `gd_sync leaves alone a file in the encoding ${encoding} that has only been read`,
      spec: 'gd_flush(3) DESCRIPTION',
      steps: [stored(encoding), read('a'), fail('sync', 'd/a'), 'gd_sync("a")'],
    };
  yield {
    name: 'gd_sync of a derived field syncs its second input',
    spec: 'gd_flush(3) DESCRIPTION',
    refused: true,
    steps: [
      format('/ENCODING none', 'a RAW INT16 1', 'b RAW INT16 1', 'x MULTIPLY a b'),
      OPEN_TO_WRITE,
      put('b', 'INT16', 0, [1]),
      fail('sync', 'd/b'),
      'gd_sync("x")',
    ],
  };
  const writingXz = [format('/ENCODING lzma', 'a RAW INT16 1'), OPEN_TO_WRITE, put('a', 'INT16', 0, [1])];
  yield {
    name: 'gd_sync reports that the start of an xz file cannot be written',
    spec: specOf('gd_sync'),
    refused: true,
    steps: [writingXz, fail('write', 'd/a'), 'gd_sync("a")'],
  };
}

function* opening() {
  const TRUNCATING = open('GD_RDWR | GD_TRUNC | GD_TRUNCSUB');
  const full = [format('k STRING s'), file('old', 'x'), file('sub/inner', 'x')];
  const refusal = (name, ...steps) => ({
    name,
    spec: specOf('gd_open'),
    refused: true,
    steps: [steps, MENDED, 'gd_discard()', NO_DESCRIPTORS],
  });
  for (const [kind, start] of [
    ['list', 'd'],
    ['stat', 'd/old'],
    ['remove', 'd/old'],
    ['open', 'd/sub'],
    ['list', 'd/sub'],
    ['remove', 'd/sub/inner'],
    ['stat', 'd/sub/inner'],
  ])
    yield refusal(`truncating fails when ${start} cannot be ${WHAT_FAILS[kind]}`, full, fail(kind, start), TRUNCATING);
  yield refusal(
    'truncating fails when an empty folder cannot be removed',
    format(),
    'mkdir("d/sub")',
    fail('remove', 'd/sub'),
    TRUNCATING,
  );
  for (const start of ['d', 'd/format'])
    yield refusal(`creating fails when ${start} cannot be opened`, fail('open', start), open('GD_RDWR | GD_CREAT'));
  for (const [kind, start] of [
    ['open', 'd/format'],
    ['open', 'd/sub'],
    ['open', 'd/sub/part'],
    ['stat', 'd/sub'],
  ])
    yield refusal(
      `opening fails when ${start} cannot be ${WHAT_FAILS[kind]}`,
      format('/INCLUDE sub/part'),
      file('sub/part'),
      fail(kind, start),
      OPEN,
    );
}

function* metadata() {
  for (const [kind, start] of [
    ['open', 'd/format_'],
    ['rename', 'd/format_'],
  ])
    yield {
      name: `gd_metaflush leaves the old format when the new one cannot be ${WHAT_FAILS[kind]}`,
      spec: specOf('gd_metaflush'),
      refused: true,
      steps: [
        format('k STRING old'),
        OPEN_TO_WRITE,
        'gd_put_string("k", "new")',
        fail(kind, start),
        'gd_metaflush()',
        ERRORS,
        MENDED,
        'gd_discard()',
        NO_DESCRIPTORS,
        'bytes("d/format")',
      ],
    };
  const LONG = 'n'.repeat(4500);
  for (const [what, lines, files] of [
    ['/ENCODING', `/ENCODING zzip ${LONG}`, []],
    ['/INCLUDE', `/INCLUDE part ${LONG}`, file('part')],
  ])
    yield {
      name: `a long ${what} line cannot be written, and the old format is left`,
      spec: specOf('gd_rewrite_fragment'),
      refused: true,
      steps: [
        format(lines, 'k STRING old'),
        files,
        OPEN_TO_WRITE,
        fail('write', 'd/format_'),
        'gd_rewrite_fragment(0)',
        MENDED,
        'gd_discard()',
        OPEN,
        ask('get_string', 'k'),
      ],
    };
  for (const flags of ['0', 'GD_DESYNC_PATHCHECK'])
    yield {
      name: `gd_desync(${flags}) fails when a fragment cannot be examined`,
      spec: 'gd_desync(3) RETURN VALUE',
      refused: true,
      steps: [
        format('k STRING s'),
        OPEN,
        fail('stat', 'd/format'),
        `gd_desync(${flags})`,
        MENDED,
        `gd_desync(${flags})`,
      ],
    };
  for (const kind of ['open', 'read'])
    yield {
      name: `a read fails while its lookup table cannot be ${WHAT_FAILS[kind]}`,
      spec: specOf('gd_getdata'),
      refused: true,
      steps: [
        format('x LINTERP INDEX table'),
        file('table', '0 1', '4 9'),
        OPEN,
        fail(kind, 'd/table'),
        read('x'),
        MENDED,
        read('x'),
        'gd_close()',
        NO_DESCRIPTORS,
      ],
    };
}

export default function* cases() {
  yield* dataFiles();
  yield* midway();
  yield* syncing();
  yield* opening();
  yield* metadata();
}
