// The data files of dirfile-encoding(5), and lookup tables. Compressed files are unpacked by the usual tools.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { pathIn } from './format.mjs';
import { fits } from './fields.mjs';
import { leaveTo } from './tokens.mjs';

const EXTENSIONS = {
  none: [''],
  text: ['.txt'],
  sie: ['.sie'],
  gzip: ['.gz'],
  bzip2: ['.bz2'],
  lzma: ['.xz', '.lzma'],
  flac: ['.flac'],
};
const TOOLS = { gzip: 'gzip', bzip2: 'bzip2', lzma: 'xz' };
const GETTERS = { uint64: 'BigUint64', int64: 'BigInt64', complex64: 'Float32', complex128: 'Float64' };
const LARGEST_FILE = 1 << 26;
const DECIMAL = /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

const sizeOf = (type) => /\d+/.exec(type) / 8;

function contentsOf(file) {
  const stats = fs.existsSync(file) && fs.statSync(file);
  if (!stats || !stats.isFile() || stats.size > LARGEST_FILE) leaveTo('api', 'a file that cannot be read');
  return fs.readFileSync(file);
}

function unpacked(input, tool, ...words) {
  try {
    return execFileSync(tool, ['-d', '-c', ...words], { input, maxBuffer: LARGEST_FILE, stdio: 'pipe' });
  } catch (error) {
    if (error.code === 'ENOENT') throw error;
    return leaveTo('api', 'a damaged file');
  }
}

function sampleAt(bytes, offset, { type, fragment: { byteOrder, isArm } }) {
  const isComplex = type.startsWith('complex');
  const size = sizeOf(type) / (isComplex ? 2 : 1);
  const getter = `get${GETTERS[type] ?? type[0].toUpperCase() + type.slice(1)}`;
  const part = (at) => {
    const own = [...bytes.subarray(at, at + size)];
    const ordered = isArm && getter === 'getFloat64' ? [...own.slice(4), ...own.slice(0, 4)] : own;
    return new DataView(Uint8Array.from(ordered).buffer)[getter](0, byteOrder === 'little');
  };
  if (isComplex) return [part(offset), part(offset + size)];
  return type.includes('int') ? BigInt(part(offset)) : part(offset);
}

function binary(bytes, entry) {
  const size = sizeOf(entry.type);
  return { length: Math.floor(bytes.length / size), at: (n) => sampleAt(bytes, n * size, entry) };
}

function text(bytes, { type }) {
  if (type.startsWith('complex')) leaveTo('getdata', 'complex samples as text');
  const lines = bytes.toString('latin1').split('\n');
  if (lines.pop() !== '') leaveTo('getdata', 'a last line with no end');
  return lines.map((line) => {
    if (!type.includes('int') && DECIMAL.test(line)) return type === 'float32' ? Math.fround(line) : Number(line);
    return /^-?\d+$/.test(line) && fits(BigInt(line), type) ? BigInt(line) : leaveTo('getdata', 'an odd line');
  });
}

function sampleIndex(bytes, entry) {
  const size = 8 + sizeOf(entry.type);
  if (bytes.length % size) leaveTo('getdata', 'a header, or part of a record');
  const ends = Array.from({ length: bytes.length / size }, (_, at) =>
    Number(sampleAt(bytes, at * size, { ...entry, type: 'int64' })),
  );
  if (ends.some((end, at) => end <= (ends[at - 1] ?? -1))) leaveTo('getdata', 'indices that do not rise');
  return {
    length: (ends.at(-1) ?? -1) + 1,
    at: (n) => sampleAt(bytes, ends.findIndex((end) => end >= n) * size + 8, entry),
  };
}

/** The samples of a RAW field, as an object with `length` and `at`. */
export function storedSamples(entry) {
  const { written, scope, fragment, type } = entry;
  const { encoding = 'none', byteOrder, isArm } = fragment;
  if (written.includes('.') && scope.version > 5) leaveTo('getdata', 'the file of a name with a namespace');
  if (isArm && byteOrder === 'big' && /float64|complex128/.test(type)) leaveTo('getdata', 'big-endian ARM doubles');
  const isChannelOrderOpen =
    (isArm && /float64|complex128/.test(type)) || (byteOrder === 'big' && /complex/.test(type));
  if (encoding === 'flac' && isChannelOrderOpen) leaveTo('getdata', 'the order of FLAC channels');
  const stem = pathIn(fragment.folder, written);
  const present = (extensions) => extensions.map((extension) => stem + extension).filter(fs.existsSync);
  // With no /ENCODING, only a plain file with no rival is taken for granted.
  const files = present(fragment.encoding ? EXTENSIONS[encoding] : Object.values(EXTENSIONS).flat());
  if (files.length !== 1 || (encoding === 'none' && files[0] !== stem)) leaveTo('api', 'no one data file');
  const bytes = contentsOf(files[0]);
  if (encoding === 'none') return binary(bytes, entry);
  if (encoding === 'text') return text(bytes, entry);
  if (encoding === 'sie') return sampleIndex(bytes, entry);
  if (encoding !== 'flac') {
    const plain = unpacked(bytes, TOOLS[encoding]);
    const isFooterShort = encoding === 'gzip' && bytes.readUInt32LE(bytes.length - 4) < plain.length;
    return { ...binary(plain, entry), isFooterShort };
  }
  return binary(unpacked(bytes, 'flac', '--force-raw-format', `--endian=${byteOrder}`, '--sign=signed', '-'), entry);
}

/** The rows of a LINTERP field's table. */
export function tableOf({ fragment, source }) {
  const lines = contentsOf(pathIn(fragment.folder, source)).toString('latin1').split('\n');
  const words = lines.filter((line) => line.trim()).map((line) => line.trim().split(/\s+/));
  if (!words.every((row) => row.length === 2 && row.every((word) => DECIMAL.test(word))))
    leaveTo('getdata', 'a table that is not two columns of numbers');
  const rows = words.map((row) => row.map(Number));
  const directions = new Set(rows.slice(1).map(([x], at) => Math.sign(x - rows[at][0])));
  return directions.size === 1 && !directions.has(0) ? rows : leaveTo('getdata', 'a table that is not in order');
}
