// A Parquet file, written a row group at a time. The library's own writer takes every value through its general
// conversions, and keeps objects for each column of each group until the end, so only its encoders are used.
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import type { Column } from '../../dirfile/tables/column.js';
import type { AnyTable } from '../../dirfile/tables/table.js';
import type { Write } from '../output.js';
import { type Chunk, isFloat, writeChunk } from './chunk.js';

export interface ParquetOptions {
  nanAsNull: boolean;
  /** It is stored as JSON, under the key `getdata-wasm`. */
  metadata: object;
}

// The numbers of these constants, and of each `field_N` below, are those of the format's parquet.thrift.
const [INT32, INT64, FLOAT, DOUBLE, BYTE_ARRAY] = [1, 2, 4, 5, 6];
const [UTF8, UINT_8, UINT_16, UINT_32, UINT_64, INT_8, INT_16] = [0, 11, 12, 13, 14, 15, 16];
const [REQUIRED, OPTIONAL] = [0, 1];
const ENCODINGS = { PLAIN: 0, RLE: 3, DELTA_BINARY_PACKED: 5, RLE_DICTIONARY: 8 };
const SNAPPY = 1;
const MAGIC = Buffer.from('PAR1');

const TYPES: Record<string, [stored: number, meant?: number]> = {
  Uint8Array: [INT32, UINT_8],
  Int8Array: [INT32, INT_8],
  Uint16Array: [INT32, UINT_16],
  Int16Array: [INT32, INT_16],
  Uint32Array: [INT32, UINT_32],
  Int32Array: [INT32],
  BigUint64Array: [INT64, UINT_64],
  BigInt64Array: [INT64],
  Float32Array: [FLOAT],
  Float64Array: [DOUBLE],
  Array: [BYTE_ARRAY, UTF8],
};

/** A row group ends once it has reached either of these. */
const [GROUP_ROWS, GROUP_BYTES] = [1 << 17, 16 << 20];
/** About what an array takes besides its values, which matters when pieces are short. */
const ARRAY_BYTES = 256;
const WRITE_BYTES = 1 << 20;

interface ColumnSchema {
  name: string;
  stored: number;
  meant?: number;
  mayBeNull: boolean;
}

/** Column chunks have no statistics: those leave NaN out, and a reader that trusts them would skip the rows that hold it. */
function chunkEntry({ name, stored }: ColumnSchema, chunk: Chunk, rows: number): object {
  const metadata = {
    field_1: stored,
    field_2: chunk.encodings.map((encoding) => ENCODINGS[encoding]),
    field_3: [name],
    field_4: SNAPPY,
    field_5: BigInt(rows),
    field_6: BigInt(chunk.uncompressedBytes),
    field_7: BigInt(chunk.end - chunk.start),
    field_9: BigInt(chunk.dataStart),
    field_11: chunk.dataStart > chunk.start ? BigInt(chunk.start) : undefined,
  };
  return { field_2: BigInt(chunk.start), field_3: metadata };
}

/** `groups` holds the row groups' entries, already serialised. */
function writeFooter(
  out: ByteWriter,
  schema: ColumnSchema[],
  groups: Uint8Array[],
  rows: number,
  metadata: object,
): void {
  const start = out.offset;
  const elements = schema.map(({ name, stored, meant, mayBeNull }) => ({
    field_1: stored,
    field_3: mayBeNull ? OPTIONAL : REQUIRED,
    field_4: name,
    field_6: meant,
  }));
  const root = { field_4: 'root', field_5: schema.length };
  serializeTCompactProtocol(out, { field_1: 2, field_2: [root, ...elements], field_3: BigInt(rows) });
  // The struct goes on, so its stop byte becomes the header of the next field, a list. That of a long list of structs follows.
  out.view.setUint8(out.index - 1, 0x19);
  out.appendUint8(0xfc);
  out.appendVarInt(groups.length);
  for (const group of groups) out.appendBytes(group);
  // Thrift numbers each field from the one before, so these are fields 5 and 6.
  const pair = { field_1: 'getdata-wasm', field_2: JSON.stringify(metadata) };
  serializeTCompactProtocol(out, { field_1: [pair], field_2: 'getdata-wasm' });
  out.appendUint32(out.offset - start);
  out.appendBytes(MAGIC);
}

const bytesOf = (column: Column): number =>
  ARRAY_BYTES + (Array.isArray(column) ? 8 * column.length : column.byteLength);

/** `empty` gives the columns' types. */
export async function writeParquet(
  fields: readonly string[],
  empty: AnyTable,
  pieces: AsyncIterable<AnyTable>,
  write: Write,
  { nanAsNull, metadata }: ParquetOptions,
): Promise<void> {
  const schema = fields.map((name): ColumnSchema => {
    const column = empty.columns[name];
    const [stored, meant] = TYPES[column.constructor.name];
    return { name, stored, meant, mayBeNull: Array.isArray(column) || (nanAsNull && isFloat(column)) };
  });
  const out = new ByteWriter();
  const groups: Uint8Array[] = [];
  let waiting: AnyTable[] = [];
  let [rows, bytes, allRows] = [0, 0, 0];

  async function drain(): Promise<void> {
    await write(out.getBytes());
    out.index = 0;
  }

  async function writeGroup(): Promise<void> {
    const entries: object[] = [];
    let uncompressedBytes = 0;
    for (const column of schema) {
      const parts = waiting.map(({ columns }) => columns[column.name]);
      const chunk = writeChunk(out, parts, rows, column.mayBeNull);
      entries.push(chunkEntry(column, chunk, rows));
      uncompressedBytes += chunk.uncompressedBytes;
      if (out.index >= WRITE_BYTES) await drain();
    }
    const entry = new ByteWriter();
    serializeTCompactProtocol(entry, { field_1: entries, field_2: BigInt(uncompressedBytes), field_3: BigInt(rows) });
    groups.push(entry.getBytes().slice());
    allRows += rows;
    [waiting, rows, bytes] = [[], 0, 0];
  }

  out.appendBytes(MAGIC);
  for await (const piece of pieces) {
    waiting.push(piece);
    rows += piece.rows;
    for (const field of fields) bytes += bytesOf(piece.columns[field]);
    if (rows >= GROUP_ROWS || bytes >= GROUP_BYTES) await writeGroup();
  }
  if (rows > 0) await writeGroup();
  writeFooter(out, schema, groups, allRows, metadata);
  await drain();
}
