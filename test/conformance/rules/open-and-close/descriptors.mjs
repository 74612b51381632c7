// Files are closed when the man pages say so, and descriptor 0 is as good as any other.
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
  read,
  REOPEN,
  specOf,
  written,
} from '../steps.mjs';

const VACATE = 'vacate()';
const WRITE = put('a', 'INT16', 3, [4]);
const TABLE = ['0 1', '4 9'];
/** An xz encoder is slow to set up. */
const QUICK = ENCODINGS.filter((encoding) => encoding !== 'lzma');

function* dataFiles() {
  for (const encoding of ENCODINGS)
    yield {
      name: `counting frames, gd_raw_close, gd_flush and gd_close leave no file in the encoding ${encoding} open`,
      spec: 'gd_flush(3) DESCRIPTION',
      steps: [
        [written(encoding), OPEN_TO_WRITE, 'gd_nframes()', 'gd_raw_close(null)', held('d/a')],
        [read('a'), 'gd_raw_close("a")', held('d/a'), read('a'), 'gd_flush("a")', held('d/a')],
        [read('a'), 'gd_close()', held()],
      ],
    };
  for (const [encoding, call] of product(QUICK, ['gd_raw_close("a")', 'gd_flush(null)', 'gd_discard()']))
    yield {
      name: `${call} closes a file in the encoding ${encoding} that was read and then written`,
      spec: specOf(call, 'DESCRIPTION'),
      steps: [written(encoding), OPEN_TO_WRITE, read('a'), WRITE, call, held('d/a')],
    };
  yield {
    name: 'a compressed file with its own permissions is closed after it is replaced',
    spec: 'gd_close(3) DESCRIPTION',
    steps: [written('gzip'), 'chmod("d/a.gz", "700")', OPEN_TO_WRITE, WRITE, 'gd_close()', held()],
  };
  for (const [encoding, suffix] of [
    ['bzip2', 'bz2'],
    ['flac', 'flac'],
    ['sie', 'sie'],
  ])
    yield {
      name: `a ${encoding} file that is too short to count frames in is closed again`,
      spec: 'gd_close(3) DESCRIPTION',
      steps: [written(encoding), `truncate("d/a.${suffix}", 5)`, OPEN, 'gd_nframes()', 'gd_close()', held()],
    };
}

const NESTED = [
  format('/ENCODING none', '/INCLUDE sub/part', 'x LINTERP INDEX tables/one'),
  file('sub/part', 'a RAW INT16 1'),
  data('sub/a', 'INT16', [1, 2, 3]),
  file('tables/one', TABLE),
  'mkdir("d/spare")',
];

function* folders() {
  const LEAVING = [
    ['gd_close()', ''],
    ['gd_discard()', ''],
    ['gd_uninclude(1, 0)', 'd/sub'],
    ['gd_delete("x", 0)', 'd/tables'],
    ['gd_delete("a", 0)', 'd/sub/a'],
  ];
  for (const [call, start] of LEAVING)
    yield {
      name: `${call} gives up the folders and files that are needed no more`,
      spec: specOf(call, 'DESCRIPTION'),
      steps: [NESTED, OPEN_TO_WRITE, read('a'), read('x'), call, held(start)],
    };
  yield {
    name: 'a table that is moved leaves neither folder open',
    spec: 'gd_alter_bit(3) DESCRIPTION',
    steps: [
      NESTED,
      OPEN_TO_WRITE,
      'gd_alter_linterp("x", null, "spare/two", 1)',
      held('d/tables'),
      'gd_close()',
      held(),
    ],
  };
  yield {
    name: 'a dirfile that gd_desync reopens is closed whole',
    spec: 'gd_desync(3) DESCRIPTION',
    steps: [
      NESTED,
      OPEN,
      read('a'),
      file('sub/part', 'b RAW INT16 1'),
      'gd_desync(GD_DESYNC_REOPEN)',
      held('d/sub/a'),
      'gd_close()',
      held(),
    ],
  };
}

const FAILED_OPENS = {
  'a folder with no format': ['mkdir("d")', OPEN],
  'a syntax error': [format('/INCLUDE sub/part'), file('sub/part', 'a RAW'), OPEN],
  'a missing fragment': [format('/INCLUDE sub/part'), 'mkdir("d/sub")', OPEN],
  'a folder for a fragment': [format('/INCLUDE sub/part'), 'mkdir("d/sub/part")', OPEN],
  GD_EXCL: [format(), open('GD_RDWR | GD_CREAT | GD_EXCL')],
  'GD_TRUNC and GD_RDONLY': [format(), open('GD_RDONLY | GD_TRUNC')],
};

function* failedOpens() {
  for (const [[what, steps], isVacated] of product(Object.entries(FAILED_OPENS), [false, true]))
    yield {
      name: `an open that fails for ${what} leaves nothing open${isVacated ? ', not even descriptor 0' : ''}`,
      spec: 'gd_close(3) DESCRIPTION',
      refused: true,
      steps: [isVacated ? VACATE : [], steps, 'gd_discard()', held()],
    };
}

function* descriptorZero() {
  const rule = (what, ...steps) => ({
    name: `descriptor 0 serves for ${what}`,
    spec: 'gd_open(3) DESCRIPTION',
    isValid: true,
    steps: [steps, 'gd_close()', held()],
  });
  for (const encoding of ENCODINGS)
    yield rule(
      `reading a file in the encoding ${encoding}`,
      written(encoding),
      OPEN,
      VACATE,
      'gd_nframes()',
      read('a', 'INT16', 0, 2),
      ask('tell', 'a'),
      read('a', 'INT16', 1, 2),
    );
  for (const encoding of QUICK)
    yield rule(
      `writing a file in the encoding ${encoding}`,
      written(encoding),
      OPEN_TO_WRITE,
      VACATE,
      WRITE,
      'gd_sync("a")',
      put('a', 'INT16', 4, [5]),
      REOPEN,
      read('a', 'INT16', 0, 9),
    );
  yield rule(
    'a file that is read and then written',
    written('none'),
    OPEN_TO_WRITE,
    VACATE,
    read('a'),
    WRITE,
    read('a'),
  );
  yield rule(
    'a temporary file',
    written('none'),
    OPEN_TO_WRITE,
    read('a'),
    VACATE,
    'gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)',
    REOPEN,
    read('a'),
    FILES,
  );
  yield rule(
    "a dirfile's folder",
    NESTED,
    VACATE,
    OPEN,
    read('a'),
    read('x'),
    ask('raw_filename', 'a'),
    'gd_fragmentname(1)',
  );
  yield rule(
    'the folder of a field and its table',
    format('/ENCODING none', 'a RAW INT16 1', 'x LINTERP INDEX one'),
    file('one', TABLE),
    VACATE,
    OPEN,
    ask('raw_filename', 'a'),
    read('x'),
    ask('linterp_tablename', 'x'),
  );
  yield rule("a table's folder", NESTED, OPEN_TO_WRITE, VACATE, read('x'), ask('linterp_tablename', 'x'));
  yield rule(
    'an included fragment',
    format(),
    file('part', 'k STRING s'),
    OPEN_TO_WRITE,
    VACATE,
    'gd_include("part", 0, 0)',
    ask('get_string', 'k'),
  );
  yield rule(
    'a new format',
    format('k STRING s'),
    OPEN_TO_WRITE,
    VACATE,
    'gd_put_string("k", "t")',
    REOPEN,
    ask('get_string', 'k'),
  );
  yield rule(
    'a format that gd_desync reads again',
    format(),
    VACATE,
    OPEN,
    format('k STRING s'),
    'gd_desync(GD_DESYNC_REOPEN)',
    ask('get_string', 'k'),
  );
  const STARTS = {
    'no folder': [],
    'an empty folder': 'mkdir("d")',
    'a dirfile': [format('k STRING s'), file('old', 'x')],
  };
  for (const [[what, start], flags] of product(Object.entries(STARTS), ['GD_CREAT', 'GD_CREAT | GD_TRUNC']))
    yield rule(`${flags} on ${what}`, start, VACATE, open(`GD_RDWR | ${flags}`), 'gd_field_list()', FILES);
}

/** GetData tells the age of a use in whole seconds. */
function* leastRecentlyUsed() {
  const NAMES = ['a', 'b', 'c', 'd'];
  const start = [
    format(NAMES.map((name) => `${name} RAW INT16 1`)),
    NAMES.map((name) => data(name, 'INT16', [1, 2])),
    OPEN,
  ];
  const spec = 'gd_open_limit(3) DESCRIPTION';
  const LATER = 'pause(1020)';
  yield {
    name: 'a limit on open files closes the one that was used longest ago',
    spec,
    steps: [
      start,
      ['gd_open_limit(9)', read('a'), read('b'), read('c')],
      [LATER, read('a'), read('c'), 'gd_open_limit(2)', held('d/b')],
    ],
  };
  yield {
    name: 'a limit that is set late counts the uses before it',
    spec,
    steps: [start, read('b'), LATER, read('a'), read('c'), 'gd_open_limit(3)', read('d'), held('d/b')],
  };
}

export default function* cases() {
  yield* dataFiles();
  yield* folders();
  yield* failedOpens();
  yield* descriptorZero();
  yield* leastRecentlyUsed();
}
