// Files that are damaged or in the way, and positions too large to hold.
import {
  ask,
  data,
  file,
  FILES,
  format,
  open,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  range,
  read,
  REOPEN,
} from '../steps.mjs';
import { DERIVED, inputsOf, needsOf, returnTypeOf, withField } from '../vectors.mjs';

const spec = 'gd_getdata(3) RETURN VALUE';
const EXTENSIONS = { none: '', text: '.txt', sie: '.sie', gzip: '.gz', bzip2: '.bz2', lzma: '.xz', flac: '.flac' };
const top = (encoding) => [format(`/ENCODING ${encoding}`, 'x RAW INT16 1', '/INCLUDE sub/part'), file('sub/part')];
const refusal = (name, ...steps) => ({ name, spec, refused: true, steps });

const USES = {
  read: read('x'),
  written: [put('x', 'INT16', 0, [1]), 'gd_flush("x")'],
  moved: 'gd_move("x", 1, GD_REN_DATA)',
  deleted: ['gd_add_raw("y", GD_INT8, 1, 0)', 'gd_reference("y")', 'gd_delete("x", GD_DEL_DATA)'],
  swapped: 'gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)',
};

function* foldersInTheWay() {
  for (const [encoding, [use, steps]] of product(['none', 'text', 'gzip', 'bzip2'], Object.entries(USES)))
    yield refusal(
      `a folder in place of a ${encoding} file cannot be ${use}`,
      top(encoding),
      file(`x${EXTENSIONS[encoding]}/inside`),
      OPEN_TO_WRITE,
      steps,
    );
  const start = [top('none'), data('x', 'INT16', [1, 2])];
  for (const [place, step] of [
    ['y', 'gd_rename("x", "y", GD_REN_DATA)'],
    ['sub/x', 'gd_move("x", 1, GD_REN_DATA)'],
    ['x.txt', 'gd_alter_encoding(GD_TEXT_ENCODED, 0, 1)'],
    ['y', 'gd_add_raw("y", GD_INT8, 1, 0)'],
    ['new', 'gd_include("new", 0, GD_CREAT)'],
  ])
    yield refusal(
      `a folder at ${place} stops ${step}`,
      start,
      file(`${place}/inside`),
      OPEN_TO_WRITE,
      step,
      'bytes("d/x", GD_INT16)',
    );
  yield refusal('a folder is no lookup table', format('x LINTERP INDEX table'), file('table/inside'), OPEN, read('x'));
  yield refusal(
    'a table that is absent cannot be moved',
    format('x LINTERP INDEX table'),
    OPEN_TO_WRITE,
    'gd_alter_linterp("x", null, "moved", 1)',
    ask('entry', 'x'),
  );
  yield refusal('a dirfile cannot be made below a missing folder', 'gd_open("$DIR/absent/d", GD_RDWR | GD_CREAT)');
  yield refusal('a link that leads to itself cannot be opened', 'link("d", "d")', OPEN);
  yield refusal(
    'a fragment cannot be made below a missing folder',
    format(),
    OPEN_TO_WRITE,
    'gd_include("absent/part", 0, GD_CREAT)',
    'gd_nfragments()',
  );
  yield {
    name: 'GD_TRUNC empties a dirfile whose format is a link',
    spec: 'gd_open(3) DESCRIPTION',
    steps: [
      file('real', 'k STRING s'),
      'link("d/format", "real")',
      open('GD_RDWR | GD_TRUNC'),
      'gd_field_list()',
      FILES,
    ],
  };
  yield {
    name: 'GD_TRUNC removes files whose names start with dots',
    spec: 'gd_open(3) DESCRIPTION',
    steps: [
      format(),
      ['.a', '..a', 'a.', 'formats', 'sub/format'].map((name) => file(name)),
      open('GD_RDWR | GD_TRUNC | GD_TRUNCSUB'),
      FILES,
    ],
  };
}

function* missingFolders() {
  yield refusal(
    'a field cannot be written once its folder is removed',
    top('none'),
    OPEN_TO_WRITE,
    'remove("d")',
    USES.written,
  );
  yield refusal(
    'a dirfile is missing far down a missing path',
    `gd_open("$DIR/absent/${'x/'.repeat(600)}d", GD_RDONLY)`,
  );
}

function* damagedFiles() {
  for (const [encoding, length] of [
    ['bzip2', 30],
    ['lzma', 30],
  ]) {
    const start = [
      top(encoding),
      OPEN_TO_WRITE,
      put('x', 'INT16', 0, range(40)),
      'gd_close()',
      `truncate("d/x${EXTENSIONS[encoding]}", ${length})`,
    ];
    for (const [use, steps] of Object.entries({
      read: read('x'),
      sought: read('x', 'INT16', 30),
      counted: 'gd_nframes()',
      moved: USES.moved,
      retyped: 'gd_alter_raw("x", GD_INT32, 0, 1)',
      'written to': [put('x', 'INT16', 30, [1]), 'gd_flush("x")'],
    }))
      yield refusal(`a ${encoding} file that is cut short cannot be ${use}`, start, OPEN_TO_WRITE, steps);
  }
  for (const type of ['INT8', 'INT32'])
    yield refusal(
      `a flac file of INT16 cannot be read as a field of ${type}`,
      top('flac'),
      OPEN_TO_WRITE,
      put('x', 'INT16', 0, range(8)),
      'gd_close()',
      format('/ENCODING flac', `x RAW ${type} 1`),
      OPEN,
      read('x'),
    );
  for (const [type, text] of [
    ['INT16', '1\\n2\\nx\\n'],
    ['COMPLEX64', '1;2\\n3\\n'],
  ])
    yield {
      name: `text of ${type} ends at a line that is no sample`,
      spec,
      steps: [format('/ENCODING text', `x RAW ${type} 1`), `write("d/x.txt", "${text}")`, OPEN, read('x', type)],
    };
  yield refusal(
    'a table with a bad row after good ones is refused',
    format('x LINTERP INDEX table'),
    file('table', '0 1', '1 2', '2'),
    OPEN,
    read('x'),
  );
}

function* brokenInputs() {
  for (const [kind, line] of Object.entries(DERIVED)) {
    for (const input of inputsOf(line)) {
      const start = [withField(line, {}, '/ENCODING none'), `remove("d/${input}")`];
      const questions = [
        read('x', returnTypeOf(line), 4, 2),
        ask('eof', 'x'),
        'gd_seek("x", 0, 1, GD_SEEK_SET)',
        ask('tell', 'x'),
      ];
      yield refusal(`${kind} fails without the file of ${input}`, start, OPEN, questions);
      if (/RECIP|BIT|one term|LINTERP|PHASE a|MPLEX|WINDOW/.test(`${kind} ${line}`))
        yield refusal(
          `${kind} cannot be written with a folder for ${input}`,
          start,
          file(`${input}/inside`),
          OPEN_TO_WRITE,
          put('x', 'FLOAT64', 2, [8]),
        );
      const { lines, files } = needsOf(line);
      const withInputAs = (definition) =>
        lines.map((other) => (other.startsWith(`${input} `) ? `${input} ${definition}` : other));
      yield refusal(
        `${kind} fails when ${input} lacks its own input`,
        format(withInputAs('PHASE absent 1'), `x ${line}`),
        files,
        OPEN,
        questions,
        ask('bof spf native_type', 'x'),
      );
      // The type of a BIT is known without a look at its input, so this fault is met later.
      yield refusal(
        `${kind} fails when ${input} is a BIT of a field that lacks its input`,
        format(withInputAs('BIT broken 0 8'), 'broken PHASE absent 1', `x ${line}`),
        files,
        OPEN_TO_WRITE,
        questions,
        `gd_putdata("x", 1, 0, 0, 1, GD_UINT8, UINT8[1])`,
        put('x', 'UINT8', 0, [1]),
      );
    }
  }
}

function* hugePositions() {
  const FAR = 2 ** 53 - 1;
  const start = [
    format('/ENCODING none', 'x RAW INT64 4096', 'near RAW INT64 512'),
    ['x', 'near'].map((name) => data(name, 'INT64', [1])),
    OPEN_TO_WRITE,
  ];
  for (const field of ['x', 'near']) {
    yield refusal(
      `frame ${FAR} of ${field} cannot be sought`,
      start,
      `gd_seek("${field}", ${FAR}, 0, GD_SEEK_SET)`,
      `gd_seek("${field}", -${FAR}, 0, GD_SEEK_CUR)`,
    );
    yield refusal(`frame ${FAR} of ${field} cannot be read`, start, `gd_getdata("${field}", ${FAR}, 0, 0, 1, GD_INT8)`);
    yield refusal(
      `frame ${FAR} of ${field} cannot be written`,
      start,
      `gd_putdata("${field}", ${FAR}, 0, 0, 1, GD_INT8, INT8[1])`,
    );
  }
  yield refusal(
    'a negative position cannot be written',
    start,
    put('x', 'INT8', -5, [1]),
    'gd_putdata("x", 0, 0, 0, 1, 3, hex"000000")',
  );
  yield {
    name: 'INDEX is read far beyond 32 bits',
    spec: 'gd_getdata(3) DESCRIPTION',
    steps: [format('x PHASE INDEX 5000000000'), OPEN, read('x', 'UINT64', 2 ** 40, 2), ask('entry', 'x'), REOPEN],
  };
}

export default function* cases() {
  yield* foldersInTheWay();
  yield* missingFolders();
  yield* damagedFiles();
  yield* brokenInputs();
  yield* hugePositions();
}
