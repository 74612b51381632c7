import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import type { Samples, Table } from '../dirfile/index.js';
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
};

/** The library refuses values from 2^31 up in a Uint32Array, but takes them in a plain array. */
const writable = (column: Samples): Float64Array | number[] =>
  column instanceof Uint32Array ? Array.from(column) : (column as Float64Array);

/** Each piece becomes a row group. `empty` gives the columns' types. */
export async function writeParquet(
  fields: readonly string[],
  empty: Table,
  pieces: AsyncIterable<Table>,
  write: Write,
): Promise<void> {
  const elements = fields.map((name): Element => ({
    name,
    repetition_type: 'REQUIRED',
    ...TYPES[empty.columns[name].constructor.name],
  }));
  const bytes = new ByteWriter();
  // Statistics leave NaN out, and a reader that trusts them would skip the rows that hold it.
  const parquet = new ParquetWriter({
    writer: bytes,
    schema: [{ name: 'root', num_children: fields.length }, ...elements],
    statistics: false,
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
        data: writable(columns[name]),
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
