import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import type { Column } from '../dirfile/tables/column.js';
import type { AnyTable } from '../dirfile/tables/table.js';
import type { Write } from './output.js';

type Element = ConstructorParameters<typeof ParquetWriter>[0]['schema'][number];

const TYPES: Record<string, Pick<Element, 'type' | 'converted_type'>> = {
  Uint8Array: { type: 'INT32', converted_type: 'UINT_8' },
  Int8Array: { type: 'INT32', converted_type: 'INT_8' },
  Uint16Array: { type: 'INT32', converted_type: 'UINT_16' },
  Int16Array: { type: 'INT32', converted_type: 'INT_16' },
  Uint32Array: { type: 'INT32', converted_type: 'UINT_32' },
  Int32Array: { type: 'INT32' },
  BigUint64Array: { type: 'INT64', converted_type: 'UINT_64' },
  BigInt64Array: { type: 'INT64' },
  Float32Array: { type: 'FLOAT' },
  Float64Array: { type: 'DOUBLE' },
  Array: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
};

export interface ParquetOptions {
  nanAsNull: boolean;
  /** It is stored as JSON, under the key `getdata-wasm`. */
  metadata: object;
}

const isFloat = (column: Column): column is Float64Array<ArrayBuffer> | Float32Array<ArrayBuffer> =>
  column instanceof Float64Array || column instanceof Float32Array;

function writable(column: Column, nanAsNull: boolean): Float64Array | (number | string | null)[] {
  if (nanAsNull && isFloat(column)) return Array.from(column, (value) => (Number.isNaN(value) ? null : value));
  // The library refuses values from 2^31 up in a Uint32Array, but takes them in a plain array.
  return column instanceof Uint32Array ? Array.from(column) : (column as Float64Array);
}

/** Each piece becomes a row group. `empty` gives the columns' types. */
export async function writeParquet(
  fields: readonly string[],
  empty: AnyTable,
  pieces: AsyncIterable<AnyTable>,
  write: Write,
  { nanAsNull, metadata }: ParquetOptions,
): Promise<void> {
  const mayBeNull = (column: Column): boolean => Array.isArray(column) || (nanAsNull && isFloat(column));
  const elements = fields.map((name): Element => ({
    name,
    repetition_type: mayBeNull(empty.columns[name]) ? 'OPTIONAL' : 'REQUIRED',
    ...TYPES[empty.columns[name].constructor.name],
  }));
  const bytes = new ByteWriter();
  // Statistics leave NaN out, and a reader that trusts them would skip the rows that hold it.
  const parquet = new ParquetWriter({
    writer: bytes,
    schema: [{ name: 'root', num_children: fields.length }, ...elements],
    statistics: false,
    kvMetadata: [{ key: 'getdata-wasm', value: JSON.stringify(metadata) }],
  });
  async function drain(): Promise<void> {
    await write(bytes.getBytes());
    bytes.index = 0;
  }

  for await (const { columns, rows } of pieces) {
    // A dictionary would take -0 for 0.
    await parquet.write({
      columnData: fields.map((name) => ({
        name,
        data: writable(columns[name], nanAsNull),
        encoding: 'PLAIN',
        offsetIndex: false,
      })),
      rowGroupSize: rows,
    });
    await drain();
  }
  await parquet.finish();
  await drain();
}
