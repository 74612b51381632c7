// Rule 2. Generated fields are held against a model of the Standard, and each way of reading against the others.
import fs from 'node:fs';
import { Dirfile } from 'getdata-wasm';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { randomFrom } from '../support/random.mjs';
import { generateFields, valuesIn } from './generating.mjs';
import { convert, Standard, TYPES, UNSPECIFIED } from './standard.mjs';

const RUNS = Number(process.env.SAMPLE_RUNS ?? (FULL_SWEEPS ? 3000 : 150));
const FIRST_SEED = Number(process.env.SEED ?? 0);

function isClose(found, expected, tolerance) {
  if (typeof expected === 'bigint' && typeof found === 'bigint') return found === expected;
  const [a, b] = [found, expected].map((value) => (Array.isArray(value) ? value : [Number(value), 0]));
  const margin = tolerance * Math.max(1, ...b.map(Math.abs));
  return a.every((part, at) => Object.is(part, b[at]) || Math.abs(part - b[at]) <= margin);
}

function expectAll(found, expected, isSame, what) {
  expect(found.length, `${what}: length`).toBe(expected.length);
  const at = expected.findIndex((value, index) => value !== UNSPECIFIED && !isSame(found[index], value));
  if (at >= 0) expect(found[at], `${what}: sample ${at}`).toEqual(expected[at]);
  return expected.filter((value) => value !== UNSPECIFIED).length;
}

const isSame = (a, b) => (Array.isArray(a) ? a.every((part, at) => Object.is(part, b[at])) : Object.is(a, b));
const joined = (chunks, type) => [...chunks].flatMap((chunk) => valuesIn(chunk, type));

/** Returns how many samples the Standard had a value for. */
function checkField(open, standard, code, random, withModel) {
  const { between, pick } = random;
  const dirfile = open();
  const { nativeType, samplesPerFrame, endSample } = dirfile.info(code);
  const isEndless = standard.end(code) === Infinity;
  const length = isEndless ? 30 : Math.max(standard.end(code), 0);
  const whole = valuesIn(dirfile.read(code, isEndless ? { samples: length } : {}), nativeType);
  expect([samplesPerFrame, isEndless ? length : endSample, whole.length], code).toEqual([
    standard.rate(code),
    length,
    length,
  ]);

  // A modulus is exact, and wraps only if it is then read in too narrow a type.
  const expected = whole.map((_, n) => (withModel ? standard.value(code, n) : UNSPECIFIED));
  const compared = expectAll(whole, expected, (a, b) => isClose(a, b, /32$|x64$/.test(nativeType) ? 1e-6 : 1e-9), code);

  for (let round = 0; round < 3; round++) {
    const [firstSample, type] = [between(0, length + 1), pick([nativeType, ...TYPES])];
    const samples = between(0, isEndless ? Math.max(length - firstSample, 0) : length + 3);
    const chunkSamples = between(1, Math.max(9, length >> 3));
    const part = whole.slice(firstSample, firstSample + samples).map((value) => convert(value, type));
    const what = `${code} as ${type}, ${samples} from ${firstSample}`;
    // What earlier reads have left behind must not matter, nor must its absence.
    const reader = round === 0 ? open() : dirfile;
    expectAll(valuesIn(reader.read(code, { firstSample, samples, type }), type), part, isSame, what);
    expectAll(
      joined(reader.chunks(code, { firstSample, samples, type, chunkSamples }), type),
      part,
      isSame,
      `${what} in chunks of ${chunkSamples}`,
    );
  }
  return compared;
}

function runOnce(seed, frames, withModel) {
  const random = randomFrom(seed);
  const { fields, files } = generateFields(random, frames);
  const [folder, standard, handles] = [folderWith(files), new Standard(fields), []];
  const open = () => handles[handles.push(Dirfile.open(folder, { lookback: Infinity })) - 1];
  try {
    const names = Object.keys(fields).filter((name) => name !== 'label');
    const codes = [names.at(-1), random.pick(names) + random.pick(['', '', '.r', '.i', '.m', '.a'])];
    const compared = codes.reduce((sum, code) => sum + checkField(open, standard, code, random, withModel), 0);
    if (withModel && standard.end('label') !== Infinity) {
      const firstSample = random.between(0, 5);
      const expected = Array.from({ length: Math.max(standard.end('label') - firstSample, 0) }, (_, at) =>
        standard.value('label', firstSample + at),
      );
      expectAll(handles[0].readStrings('label', { firstSample }), expected, Object.is, 'label');
    }
    return compared;
  } catch (error) {
    const raws = Object.keys(files).filter((name) => name.endsWith('_format'));
    error.message = `Seed ${seed}:\n${raws.map((name) => files[name]).join('')}${files.format}${error.message}`;
    throw error;
  } finally {
    for (const dirfile of handles) dirfile.close();
    fs.rmSync(folder, { recursive: true });
  }
}

test('a sample is what the Standard says, however it is read', { timeout: 600 * RUNS + 600_000 }, async () => {
  let compared = 0;
  for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
    compared += runOnce(seed, 8, true);
    if (seed % 100 === 0) await new Promise(setImmediate);
  }
  if (process.env.SAMPLE_RUNS) console.log(`${compared} samples were held against the model`);
  expect(compared).toBeGreaterThan(20 * RUNS);
});

test('and is the same where a read spans several blocks', () => {
  for (let seed = 0; seed < (FULL_SWEEPS ? 60 : 8); seed++) runOnce(seed, 15_000, false);
});
