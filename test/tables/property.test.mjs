// Generated tables are held against a model that makes one row at a time.
import fs from 'node:fs';
import zlib from 'node:zlib';
import { Dirfile } from 'getdata-wasm';
import { expect, test } from 'vitest';
import { arrayTypeOf } from '../samples/generating.mjs';
import { TYPES } from '../samples/standard.mjs';
import { folderWith } from '../support/files.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { randomFrom } from '../support/random.mjs';
import { framesBetween, rowsOf } from './rows.mjs';

const RUNS = FULL_SWEEPS ? 2000 : 150;

function generate({ between, pick, chance }, frames) {
  const [fields, files, lines] = [{}, {}, []];
  const isGzip = chance(0.25);
  const store = (name, samples) =>
    Object.assign(files, isGzip ? { [`${name}.gz`]: zlib.gzipSync(samples) } : { [name]: samples });
  for (const name of ['a', 'b', 'c'].slice(0, between(1, 3))) {
    const [type, rate] = [pick(TYPES.slice(0, 10)), pick([1, 1, 2, 3, 4, 5, 7, 20])];
    const gaps = pick([0, 0.1, 0.8]);
    const number = () => {
      if (type.startsWith('float')) return chance(gaps) ? NaN : between(-400, 400) / 4 + 0.125;
      return type.endsWith('64') ? 2n ** 60n + BigInt(between(0, 1e6)) : between(type[0] === 'u' ? 0 : -99, 99);
    };
    const length = Math.max(rate * frames + between(-3 * rate, rate), 0);
    fields[name] = { rate, values: arrayTypeOf(type).from({ length }, number) };
    store(name, fields[name].values);
    lines.push(`${name} RAW ${type.toUpperCase()} ${rate}`);
  }
  const { rate, values } = fields.a;
  fields.twice = { rate, values: Float64Array.from(values, (value) => 2 * Number(value)) };
  fields.later = { rate, values: values.slice(2) };
  lines.push('twice LINCOM a 2 0', 'later PHASE a 2');

  let now = 1_700_000_000_000_000_000n;
  const timeRate = pick([1, 2, 5]);
  const times = BigInt64Array.from({ length: timeRate * frames + between(0, 3) }, () => (now += BigInt(between(0, 3))));
  fields.time = { rate: timeRate, values: times };
  store('time', times);
  lines.push(`time RAW INT64 ${timeRate}`);
  return { fields, files: { ...files, format: `${lines.join('\n')}\n` } };
}

function optionsFor({ between, pick }, frames, { values }) {
  const moment = () => values[0] + BigInt(between(-5, Number(values.at(-1) - values[0]) + 5));
  return {
    ...pick([
      {},
      { firstFrame: between(0, frames + 1) },
      { firstFrame: between(0, frames >> 1), frames: between(0, frames) },
      { between: { field: 'time', from: moment(), to: moment() } },
    ]),
    ...pick([
      {},
      { rowsPerFrame: 'slowest' },
      { rowsPerFrame: between(1, frames > 100 ? 3 : 25) },
      { framesPerRow: between(1, 5) },
      { framesPerRow: between(1, frames) },
    ]),
    resample: pick([undefined, 'hold', 'linear', 'mean', 'min', 'max']),
  };
}

const isSame = (found, expected, isRounded) =>
  Object.is(found, expected) || (isRounded && Math.abs(found - expected) <= 1e-12 * Math.max(Math.abs(expected), 1e3));

function checkTable(dirfile, fields, random, frames) {
  const names = [...new Set(Array.from({ length: random.between(1, 4) }, () => random.pick(Object.keys(fields))))];
  const options = optionsFor(random, frames, fields.time);
  const chosen = options.between && framesBetween(fields.time, options.between.from, options.between.to);
  const expected = rowsOf(
    names.map((name) => fields[name]),
    chosen ? { ...options, firstFrame: chosen[0], frames: chosen.length } : options,
  );
  const what = `${names} ${JSON.stringify(options, (_, value) => (typeof value === 'bigint' ? `${value}` : value))}`;

  const { columns, rows, firstFrame } = dirfile.table(names, options);
  expect([Object.keys(columns), rows], what).toEqual([names, expected.length]);
  if (rows > 0) expect(firstFrame, what).toBe(chosen?.[0] ?? options.firstFrame ?? 0);
  const pieces = [...dirfile.tables(names, { ...options, chunkRows: random.between(1 + (rows >> 4), 2 + rows) })];
  const holds = (options.resample ?? 'hold') === 'hold';
  names.forEach((name, at) => {
    const column = columns[name];
    expect([column.constructor, column.length], what).toEqual([
      holds ? fields[name].values.constructor : Float64Array,
      rows,
    ]);
    const isRounded = ['linear', 'mean'].includes(options.resample);
    const wrong = expected.findIndex((row, index) => !isSame(column[index], row[at], isRounded));
    if (wrong >= 0) expect(column[wrong], `${what}: ${name}, row ${wrong}`).toBe(expected[wrong][at]);
    const joined = Buffer.concat(
      pieces.map(({ columns: { [name]: part } }) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength)),
    );
    const inPieces = new column.constructor(Uint8Array.from(joined).buffer);
    const isAlike = inPieces.length === rows && column.every((value, row) => Object.is(value, inPieces[row]));
    expect(isAlike, `${what}: ${name} in pieces`).toBe(true);
  });
  return rows;
}

function runOnce(seed, frames) {
  const random = randomFrom(seed);
  const { fields, files } = generate(random, frames);
  const folder = folderWith(files);
  const dirfile = Dirfile.open(folder);
  try {
    return [0, 1, 2, 3].reduce((rows) => rows + checkTable(dirfile, fields, random, frames), 0);
  } catch (error) {
    error.message = `Seed ${seed}:\n${files.format}${error.message}`;
    throw error;
  } finally {
    dirfile.close();
    fs.rmSync(folder, { recursive: true });
  }
}

test('each row is what the model says, whole or in pieces', { timeout: 600 * RUNS + 600_000 }, async () => {
  let rows = 0;
  for (let seed = 0; seed < RUNS; seed++) {
    rows += runOnce(seed, 12);
    if (seed % 100 === 0) await new Promise(setImmediate);
  }
  expect(rows).toBeGreaterThan(40 * RUNS);
});

test('and so it is where a table spans several blocks', async () => {
  for (let seed = 0; seed < (FULL_SWEEPS ? 40 : 4); seed++) {
    runOnce(seed, 20_000);
    await new Promise(setImmediate);
  }
});
