// One column of one row group, in whichever of Parquet's encodings suits its values.
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { deltaBinaryPack } from 'hyparquet-writer/src/delta.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { Samples } from '../../dirfile/index.js';
import type { Column, Strings } from '../../dirfile/tables/column.js';
import { type Dictionary, dictionaryOf, dictionaryOfStrings, MOST_ENTRIES } from './dictionary.js';

type Encoding = 'PLAIN' | 'RLE' | 'DELTA_BINARY_PACKED' | 'RLE_DICTIONARY';
type PageHeader = Parameters<typeof writePageHeader>[1];
type Floats = Float64Array<ArrayBuffer> | Float32Array<ArrayBuffer>;

/** What the footer says of a chunk. A dictionary lies between its start and that of its data. */
export interface Chunk {
  start: number;
  dataStart: number;
  end: number;
  uncompressedBytes: number;
  encodings: Encoding[];
}

export const isFloat = (column: Column): column is Floats =>
  column instanceof Float64Array || column instanceof Float32Array;

/** Memory that every chunk uses again, so that a wide table leaves little for the garbage collector. */
function scratch(): (bytes: number) => ArrayBuffer {
  let buffer = new ArrayBuffer(0);
  return (bytes) => (buffer.byteLength < bytes ? (buffer = new ArrayBuffer(bytes)) : buffer);
}

const [valueSpace, indexSpace, packingSpace] = [scratch(), scratch(), scratch()];
const page = new ByteWriter();

/** The parts as one array of the type that Parquet stores, which has no integers of under 32 bits. */
function joined(parts: readonly Samples[], rows: number): Samples {
  const [first] = parts;
  const Type = (isFloat(first) || first.BYTES_PER_ELEMENT === 8 ? first.constructor : Int32Array) as typeof Int32Array;
  const values = new Type(valueSpace(rows * Type.BYTES_PER_ELEMENT), 0, rows);
  let row = 0;
  for (const part of parts) {
    values.set(part as Int32Array, row);
    row += part.length;
  }
  return values;
}

/** Starts the page with a 1 for each row that has a value, and a 0 for each null. */
function writeLevels(levels: Int32Array): void {
  page.appendUint32(0);
  const bytes = writeRleBitPackedHybrid(page, levels, 1);
  page.view.setUint32(0, bytes, true);
}

function withoutNaN(values: Floats): Floats {
  const levels = new Int32Array(indexSpace(4 * values.length), 0, values.length);
  let kept = 0;
  for (let row = 0; row < values.length; row++) {
    levels[row] = Number.isNaN(values[row]) ? 0 : 1;
    if (levels[row]) values[kept++] = values[row];
  }
  writeLevels(levels);
  return values.subarray(0, kept);
}

function withoutNulls(strings: Strings): string[] {
  writeLevels(Int32Array.from(strings, (text) => (text === null ? 0 : 1)));
  return strings.filter((text) => text !== null);
}

const bitsFor = (count: number): number => Math.max(32 - Math.clz32(Math.max(count - 1, 0)), 1);

/** The most entries with which a dictionary and its indices would take fewer bytes than these. */
function mostEntries(values: Samples, bytes: number): number {
  let most = 0;
  for (let bits = 1; 1 << bits <= MOST_ENTRIES; bits++) {
    const room = Math.floor((bytes - (values.length * bits) / 8) / values.BYTES_PER_ELEMENT);
    most = Math.max(most, Math.min(room, 1 << bits));
  }
  return most;
}

const SAMPLED_VALUES = 2048;

/** About how many bytes the values would take as differences. Packing them all would be wasted if a dictionary wins. */
function deltaBytesOf(values: Int32Array): number {
  const [start, first] = [page.index, Math.max((values.length - SAMPLED_VALUES) >> 1, 0)];
  const sample = values.subarray(first, first + SAMPLED_VALUES);
  deltaBinaryPack(page, sample, 'INT32');
  const bytes = page.index - start;
  page.index = page.offset = start;
  return (bytes * values.length) / Math.max(sample.length, 1);
}

/** Adds the values to the page, unless it finds a dictionary that takes less room. */
function writeNumbers(values: Samples): Encoding | Dictionary {
  const { buffer, byteLength, length, BYTES_PER_ELEMENT: size } = values;
  const isDelta = values instanceof Int32Array;
  // A dictionary has to be clearly smaller, since Snappy shortens the other encodings by more.
  const most = mostEntries(values, isDelta ? 0.9 * deltaBytesOf(values) : 0.6 * byteLength);
  const indices = new Int32Array(indexSpace(4 * length), 0, length);
  const dictionary = most > 0 && dictionaryOf(new Int32Array(buffer, 0, byteLength / 4), size / 4, most, indices);
  if (dictionary) return dictionary;
  if (isDelta) deltaBinaryPack(page, values, 'INT32');
  else page.appendBytes(new Uint8Array(buffer, 0, byteLength));
  return isDelta ? 'DELTA_BINARY_PACKED' : 'PLAIN';
}

/** A column with so few distinct values is likely a flag or a state, whose long runs are worth looking for. */
const MOST_BITS_FOR_RUNS = 4;

/** Other columns go in one bit-packed run, in groups of eight, which is several times as fast as looking for runs. */
function writeIndices(indices: Int32Array, bits: number): void {
  if (bits <= MOST_BITS_FOR_RUNS || bits > 16) return void writeRleBitPackedHybrid(page, indices, bits);
  const groups = Math.ceil(indices.length / 8);
  const packed = new Uint8Array(packingSpace(groups * bits), 0, groups * bits);
  let [waiting, count, end] = [0, 0, 0];
  for (let at = 0; at < indices.length; at++) {
    waiting |= indices[at] << count;
    for (count += bits; count >= 8; count -= 8) {
      packed[end++] = waiting;
      waiting >>>= 8;
    }
  }
  packed.fill(0, end).fill(waiting, end, end + 1);
  page.appendVarInt(2 * groups + 1);
  page.appendBytes(packed);
}

/** Returns what the page would take uncompressed. */
function writePage(out: ByteWriter, bytes: Uint8Array, header: Omit<PageHeader, `${string}_page_size`>): number {
  const [start, compressed] = [out.offset, snappyCompress(bytes)];
  writePageHeader(out, { ...header, uncompressed_page_size: bytes.length, compressed_page_size: compressed.length });
  const headerBytes = out.offset - start;
  out.appendBytes(compressed);
  return headerBytes + bytes.length;
}

function encode(parts: readonly Column[], rows: number, mayBeNull: boolean): Encoding | Dictionary {
  if (Array.isArray(parts[0])) return dictionaryOfStrings(withoutNulls((parts as Strings[]).flat()));
  const values = joined(parts as Samples[], rows);
  return writeNumbers(mayBeNull ? withoutNaN(values as Floats) : values);
}

/** `parts` are the column's pieces. If it `mayBeNull`, each NaN becomes a null. */
export function writeChunk(out: ByteWriter, parts: readonly Column[], rows: number, mayBeNull: boolean): Chunk {
  page.index = page.offset = 0;
  const found = encode(parts, rows, mayBeNull);
  const start = out.offset;
  let uncompressedBytes = 0;
  if (typeof found === 'object') {
    const header = { num_values: found.count, encoding: 'PLAIN' } as const;
    uncompressedBytes += writePage(out, found.entries, { type: 'DICTIONARY_PAGE', dictionary_page_header: header });
    page.appendUint8(bitsFor(found.count));
    writeIndices(found.indices, bitsFor(found.count));
  }
  const [dataStart, encoding] = [out.offset, typeof found === 'object' ? 'RLE_DICTIONARY' : found] as const;
  const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
  const header = { num_values: rows, encoding, ...levels };
  uncompressedBytes += writePage(out, page.getBytes(), { type: 'DATA_PAGE', data_page_header: header });
  const encodings: Encoding[] = dataStart > start ? ['RLE', 'PLAIN', encoding] : ['RLE', encoding];
  return { start, dataStart, end: out.offset, uncompressedBytes, encodings };
}
