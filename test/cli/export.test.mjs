import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { query } from '../support/duckdb.mjs';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
import { CLI } from '../support/paths.mjs';
import { started } from '../support/processes.mjs';
import { randomFrom } from '../support/random.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';
import { attempt, printed } from './command.mjs';

const ROWS = 70_000;
const { double } = randomFrom(1);
const EDGES = [NaN, Infinity, -Infinity, -0, 0, 5e-324, Number.MAX_VALUE, 1e21, 0.1, 3];
const filled = (Type, first, next) => Type.from({ length: ROWS }, (_, at) => first[at] ?? next(at));
const COLUMNS = {
  FLOAT64: ['DOUBLE', filled(Float64Array, EDGES, double)],
  FLOAT32: ['FLOAT', filled(Float32Array, EDGES, double)],
  UINT64: ['UBIGINT', filled(BigUint64Array, [], (at) => 2n ** 64n - 1n - BigInt(at) ** 3n)],
  INT64: ['BIGINT', filled(BigInt64Array, [2n ** 63n - 1n, 2n ** 53n + 1n], (at) => -(2n ** 63n) + BigInt(at - 2))],
  UINT32: ['UINTEGER', filled(Uint32Array, [], (at) => -at)],
  INT32: ['INTEGER', filled(Int32Array, [-(2 ** 31)], (at) => at * 99_991)],
  UINT16: ['USMALLINT', filled(Uint16Array, [], (at) => at)],
  INT16: ['SMALLINT', filled(Int16Array, [], (at) => at)],
  UINT8: ['UTINYINT', filled(Uint8Array, [], (at) => at)],
  INT8: ['TINYINT', filled(Int8Array, [], (at) => at)],
};
const NAMES = Object.keys(COLUMNS);
const everyType = () =>
  folderWith({
    format: NAMES.map((name) => `${name} RAW ${name} 1\n`).join(''),
    ...Object.fromEntries(NAMES.map((name) => [name, COLUMNS[name][1]])),
  });

describe('DuckDB reads back every value', () => {
  const types = `{${NAMES.map((name) => `'${name}': '${COLUMNS[name][0]}'`)}}`;

  test.each([
    ['csv', (file) => `read_csv('${file}', header = true, types = ${types})`],
    ['parquet', (file) => `read_parquet('${file}')`],
  ])('of a %s file', async (extension, from) => {
    const file = path.join(folderWith(), `out.${extension}`);
    printed('export', everyType(), ...NAMES, '-o', file);
    const reader = await query(`SELECT * FROM ${from(file)}`);
    expect([reader.columnNames(), reader.columnTypes().map(String)]).toEqual([
      NAMES,
      NAMES.map((name) => COLUMNS[name][0]),
    ]);
    for (const [at, column] of reader.getColumns().entries()) {
      const [, expected] = COLUMNS[NAMES[at]];
      const wrong = expected.findIndex((value, row) => !Object.is(value, column[row]));
      expect([column.length, column[wrong]], `${NAMES[at]}, row ${wrong}`).toEqual([ROWS, expected[wrong]]);
    }
  });

  test('and the columns of a Parquet file with no rows', async () => {
    const file = path.join(folderWith(), 'out.parquet');
    printed('export', everyType(), 'INT8', '--frames', '0', '-o', file);
    const reader = await query(`SELECT * FROM '${file}'`);
    expect([reader.columnNames(), reader.currentRowCount]).toEqual([['INT8'], 0]);
  });
});

const small = () =>
  folderWith({
    format: 't RAW INT64 1\na RAW INT16 2\nf LINCOM a 0.5 0\n',
    t: BigInt64Array.of(2n ** 60n, 2n ** 60n + 1n, 2n ** 60n + 2n),
    a: Int16Array.of(1, 2, 3, 4, 5, 6),
  });

describe('export', () => {
  test.each([
    ['--frames 1', '1,0.5 2,1.0'],
    ['--first-frame 2 --threads 1', '5,2.5 6,3.0'],
    [`--time t --from ${2n ** 60n + 1n} --to ${2n ** 60n + 2n}`, '3,1.5 4,2.0'],
    ['--time t --from -5 --rows-per-frame 1', '1,0.5 3,1.5 5,2.5'],
    ['--frames-per-row 2 --resample max', '4.0,2.0 6.0,3.0'],
  ])('%s', (options, rows) => {
    expect(printed('export', small(), 'a', 'f', ...options.split(' '))).toBe(`a,f\n${rows.replaceAll(' ', '\n')}\n`);
  });

  test.each([
    ['--frames x', /--frames takes a whole number/],
    ['--from 1', /need --time/],
    ['--time t --frames 1', /cannot go with/],
    ['--resample median', /hold, linear, mean, min, max/],
    ['--colour', /colour/],
  ])('refuses %s', (options, message) => {
    expect(attempt('export', small(), 'a', ...options.split(' '))).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  test('leaves the old file when it fails half way', () => {
    const text = `${'1\n'.repeat(100_000)}oops\n1\n1\n`;
    const [folder, into] = [folderWith({ format: 'a RAW UINT8 1\n', 'a.txt': text }), folderWith({ 'out.csv': 'old' })];
    expect(attempt('export', folder, 'a', '-o', path.join(into, 'out.csv')).status).toBe(1);
    expect([namesIn(into), textOf(into, 'out.csv')]).toEqual([['out.csv'], 'old']);
  });
});

test.each([
  ['export', (source, target) => [source, 'a', '-o', target]],
  ['copy', (source, target) => [source, target, '--encoding', 'bzip2']],
])('%s leaves nothing when it is interrupted', async (command, wordsFor) => {
  const [folder, into] = [folderWith({ format: 'a RAW FLOAT64 1\n', a: '' }), folderWith()];
  fs.truncateSync(path.join(folder, 'a'), 2 ** 36);
  const child = started(process.execPath, [CLI, command, ...wordsFor(folder, path.join(into, 'out'))]);
  await vi.waitUntil(() => namesIn(into).length > 0, { timeout: WAIT_LIMIT });
  await child.kill('SIGINT');
  expect([(await child.ended).signal, namesIn(into)]).toEqual(['SIGINT', []]);
});

test('DuckDB reads back columns of few values, whatever the width of their indices', async () => {
  const random = randomFrom(5);
  const counts = [3, 17, 33, 200, 257, 1000, 3000];
  // The values lie far apart, so that a dictionary is smaller than their differences.
  const columnOf = (count) => Int32Array.from({ length: 20_003 }, () => 600_011 * random.between(1, count));
  const columns = Object.fromEntries(counts.map((count) => [`c${count}`, columnOf(count)]));
  const folder = folderWith({ format: counts.map((count) => `c${count} RAW INT32 1\n`).join(''), ...columns });
  const file = path.join(folderWith(), 'few.parquet');
  printed('export', folder, '-o', file);
  const encodings = (await query(`SELECT encodings FROM parquet_metadata('${file}')`)).getRows();
  expect(encodings).toEqual(counts.map(() => [expect.stringContaining('RLE_DICTIONARY')]));
  const found = (await query(`SELECT * FROM '${file}'`)).getColumnsObject();
  for (const [name, values] of Object.entries(columns)) expect(Int32Array.from(found[name])).toEqual(values);
});
