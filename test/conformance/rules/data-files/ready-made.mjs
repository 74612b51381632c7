// Data files in every encoding, type and byte order that no call has to write first, and long fields.
import { execFileSync } from 'node:child_process';
import { parseSamples } from '../../../../src/conformance/samples.ts';
import { ENCODINGS, file, format, isComplex, OPEN, product, quoted, range, read, TYPES } from '../steps.mjs';

const SECTIONS = {
  none: 'dirfile-format(5) Field Types',
  text: 'dirfile-encoding(5) Text Encoding',
  sie: 'dirfile-encoding(5) Sample-Index Encoding',
  gzip: 'dirfile-encoding(5) GZip Encoding',
  bzip2: 'dirfile-encoding(5) BZip2 Encoding',
  lzma: 'dirfile-encoding(5) LZMA Encoding',
  flac: 'dirfile-encoding(5) FLAC Encoding',
};
const EXTENSIONS = { none: '', text: '.txt', sie: '.sie', gzip: '.gz', bzip2: '.bz2', lzma: '.xz', flac: '.flac' };
const TOOLS = { gzip: ['gzip', '-n'], bzip2: ['bzip2'], lzma: ['xz', '-0'] };

const sizeOf = (type) => /\d+/.exec(type) / 8;
const piped = (input, tool, ...words) => execFileSync(tool, ['-c', ...words], { input, stdio: 'pipe' });
const pieces = (bytes, size) => range(bytes.length / size).map((at) => bytes.subarray(at * size, (at + 1) * size));

/** Each value is a number, or two for a complex type. */
function bytesOf(values, type, order) {
  const size = sizeOf(type) / (isComplex(type) ? 2 : 1);
  const bytes = parseSamples(type, values.flat().join());
  if (order === 'little' || size === 1) return bytes;
  if (order === 'big') return bytes[`swap${8 * size}`]();
  return Buffer.concat(pieces(bytes, 8).flatMap((double) => [double.subarray(4), double.subarray(0, 4)]));
}

function encoded(encoding, values, type, order) {
  if (encoding === 'sie') {
    const ends = range(values.length).filter((at) => String(values[at]) !== String(values[at + 1]));
    const indexOrder = order === 'big' ? order : 'little';
    return Buffer.concat(
      ends.flatMap((at) => [bytesOf([at], 'INT64', indexOrder), bytesOf([values[at]], type, order)]),
    );
  }
  if (encoding === 'none') return bytesOf(values, type, order);
  if (encoding !== 'flac') return piped(bytesOf(values, type, order), ...TOOLS[encoding]);
  // GetData takes a whole complex sample for one number here, and ignores "arm".
  const samples = pieces(bytesOf(values, type, 'little'), sizeOf(type));
  const bytes = Buffer.concat(samples.map((sample) => (order === 'big' ? sample.reverse() : sample)));
  const layout = [`--bps=${sizeOf(type) > 1 ? 16 : 8}`, `--channels=${Math.ceil(sizeOf(type) / 2)}`];
  const raw = ['--force-raw-format', `--endian=${order.split(' ')[0]}`, '--sign=signed', '--sample-rate=1'];
  const plain = ['--no-padding', '--no-seektable', '--channel-map=none', `--input-size=${bytes.length}`];
  return piped(bytes, 'flac', ...raw, ...layout, ...plain, '-');
}

const hexFile = (extension, bytes) => `write("d/a${extension}", hex"${bytes.toString('hex')}")`;

function stored(encoding, values, type, order) {
  if (encoding !== 'text') return hexFile(EXTENSIONS[encoding], encoded(encoding, values, type, order));
  return `write("d/a.txt", ${quoted(values.map((value) => `${[value].flat().join(';')}\n`).join(''))})`;
}

const rule = (name, encoding, lines, files, looks) => ({
  name,
  spec: SECTIONS[encoding],
  onlyReads: true,
  steps: [format(`/ENCODING ${encoding}`, lines), files, OPEN, looks],
});

/** No two bytes of the first value are alike, and one value is repeated, to make a run. */
function valuesOf(type) {
  if (isComplex(type))
    return [
      [1.625, -2],
      [3, 1000.5],
      [3, 1000.5],
      [0, -0.125],
      [-7, 0],
      [9, 10],
      [11, 12],
    ];
  if (type.startsWith('FLOAT')) return [1234.5625, -2, -2, 0, 0.125, 1e6, 7];
  const bits = 8 * sizeOf(type);
  const extreme = type.startsWith('U') ? 2n ** BigInt(bits) - 2n : 1n - 2n ** BigInt(bits - 1);
  return [0x0102030405060708n >> BigInt(64 - bits), extreme, extreme, 0, 100, type.startsWith('U') ? 200 : -2, 7];
}

function* everyType() {
  for (const [encoding, type, order] of product(ENCODINGS, TYPES, ['little', 'big', 'little arm'])) {
    if (order === 'little arm' && !/FLOAT64|COMPLEX128/.test(type)) continue;
    yield rule(
      `a ready-made ${encoding} file of ${type} in ${order} order`,
      encoding,
      [`/ENDIAN ${order}`, `a RAW ${type} 2`],
      stored(encoding, valuesOf(type), type, order),
      [read('a', type, 0, 3), read('a', type, 3, 9), 'gd_nframes()'],
    );
  }
  for (const encoding of ENCODINGS)
    yield rule(
      `a ready-made ${encoding} file starts at its frame offset`,
      encoding,
      ['/FRAMEOFFSET 3', 'a RAW INT16 2'],
      stored(encoding, valuesOf('INT16'), 'INT16', 'little'),
      [read('a', 'INT16', 7, 4), 'gd_nframes()'],
    );
}

function* containers() {
  const bytes = bytesOf(range(12, 300), 'INT16', 'little');
  const looks = { read: read('a', 'INT16', 0, 20), 'read late': read('a', 'INT16', 9, 2), counted: 'gd_nframes()' };
  const streams = [bytes.subarray(0, 6), bytes.subarray(6, 16), bytes.subarray(16)];
  for (const [[encoding, tool], [use, look]] of product(Object.entries(TOOLS), Object.entries(looks))) {
    // Native GetData misuses memory if a read starts beyond the first stream of a bzip2 file.
    if (encoding === 'bzip2' && use === 'read late') continue;
    const joined = hexFile(EXTENSIONS[encoding], Buffer.concat(streams.map((stream) => piped(stream, ...tool))));
    yield {
      ...rule(`a ${encoding} file of three streams is ${use}`, encoding, 'a RAW INT16 1', joined, look),
      // GetData counts only the last member, as dirfile-encoding(5) says, and yet reads them all.
      isDefect: encoding === 'gzip' && use === 'counted',
    };
  }
  const plain = piped(bytes, ...TOOLS.gzip);
  const named = Buffer.concat([plain.subarray(0, 10), Buffer.from('a\0'), plain.subarray(10)]).fill(0x08, 3, 4);
  yield rule(
    'a gzip file has a name in its header',
    'gzip',
    'a RAW INT16 1',
    hexFile('.gz', named),
    Object.values(looks),
  );
  const old = hexFile('.lzma', piped(bytes, 'xz', '-0', '--format=lzma'));
  yield rule('a file in the old lzma format is read', 'lzma', 'a RAW INT16 1', old, looks.read);
}

/** Zeros, but for marks on both sides of the places where a count of 15, 16 or 17 bits would wrap. */
function* longFields() {
  const MARKS = [0, 32_766, 65_534, 131_070, 139_996];
  const marked = (mark) => range(4, 1000 * (MARKS.indexOf(mark) + 1));
  const values = new Array(MARKS.at(-1) + 4).fill(0);
  for (const mark of MARKS) values.splice(mark, 4, ...marked(mark));
  const gapBefore = (at) => (at > 0 ? MARKS[at] - MARKS[at - 1] - 4 : 0);
  const files = {
    none: MARKS.map((mark, at) => [
      `append("d/a", hex"0000", ${gapBefore(at)})`,
      `append("d/a", INT16[${marked(mark)}])`,
    ]),
    text: MARKS.map((mark, at) => [
      `append("d/a.txt", "0\\n", ${gapBefore(at)})`,
      `append("d/a.txt", "${marked(mark).join('\\n')}\\n")`,
    ]),
  };
  for (const encoding of ENCODINGS) {
    const written = files[encoding] ?? stored(encoding, values, 'INT16', 'little');
    const each = (use, lines, looks) =>
      rule(`a long ready-made ${encoding} field is ${use}`, encoding, lines, written, looks);
    yield each('read by sample', 'a RAW INT16 1', [
      MARKS.map((mark) => read('a', 'INT16', mark + 1, 5)),
      'gd_nframes()',
    ]);
    yield each('read by frame', 'a RAW INT16 2', [
      MARKS.map((mark) => `gd_getdata("a", ${mark / 2 + 1}, 0, 2, 0, GD_INT16)`),
      'gd_nframes()',
    ]);
    if (encoding !== 'none') continue;
    for (const line of ['PHASE a 65536', 'LINCOM 2 a 1 0 INDEX 1 0', 'MULTIPLY INDEX a'])
      yield each(
        `the input of ${line}`,
        ['a RAW INT16 2', `x ${line}`],
        [0, 65_534, 65_536, 69_998].map((first) => read('x', 'FLOAT64', first, 2)),
      );
  }
  yield rule(
    'a frame offset is above 2^32',
    'none',
    ['/FRAMEOFFSET 5000000000', 'a RAW INT16 2'],
    stored('none', range(4, 1), 'INT16', 'little'),
    ['gd_getdata("a", 5000000000, 1, 1, 0, GD_INT16)', 'gd_nframes()'],
  );
}

const storedIn = (folder, ...details) => stored(...details).replace('"d/', `"d/${folder}/`);

function* fragments() {
  for (const encoding of ENCODINGS)
    yield rule(
      `ready-made ${encoding} files of one name lie in two folders`,
      encoding,
      ['/INCLUDE one/format one_', '/INCLUDE two/format two_'],
      ['one', 'two'].map((folder, at) => [
        file(`${folder}/format`, 'a RAW INT16 1'),
        storedIn(folder, encoding, range(3 + at, 10 * at + 1), 'INT16', 'little'),
      ]),
      ['one_a', 'two_a', 'one_a'].map((field) => read(field, 'INT16', 0, 5)),
    );
  for (const order of ['little', 'big'])
    yield rule(
      `/ENDIAN ${order} in a fragment ends the arm order of its parent`,
      'none',
      ['/ENDIAN little arm', '/INCLUDE part'],
      [file('part', `/ENDIAN ${order}`, 'a RAW FLOAT64 1'), stored('none', valuesOf('FLOAT64'), 'FLOAT64', order)],
      read('a'),
    );
}

function* widths() {
  const last = 2 ** 32 + 5;
  const records = [
    [2, 7],
    [last, 8],
    [last + 2, 9],
  ].flatMap(([end, value]) => [bytesOf([end], 'INT64', 'little'), bytesOf([value], 'INT16', 'little')]);
  yield rule('a sample index is above 2^32', 'sie', 'a RAW INT16 1', hexFile('.sie', Buffer.concat(records)), [
    [1, 5, last - 1].map((first) => read('a', 'INT16', first, 5)),
    'gd_nframes()',
  ]);
  for (const [use, field] of Object.entries({ 'as a double': 'a', 'through a LINCOM': 'x' }))
    yield rule(
      `a FLOAT32 sample of text is a single when it is read ${use}`,
      'text',
      ['a RAW FLOAT32 1', field === 'x' ? 'x LINCOM a 2 0' : []],
      stored('text', [0.1, -1234.567], 'FLOAT32'),
      read(field),
    );
}

export default function* cases() {
  yield* everyType();
  yield* containers();
  yield* longFields();
  yield* fragments();
  yield* widths();
}
