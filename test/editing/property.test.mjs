// Rule 1. Native GetData reads a generated dirfile before and after some edits: only what was asked may differ.
import fs from 'node:fs';
import { Dirfile } from 'getdata-wasm';
import * as gd from 'getdata-wasm/c';
import { expect, test } from 'vitest';
import { folderWith, snapshot } from '../support/files.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { randomFrom } from '../support/random.mjs';
import { generateDirfile } from './generating.mjs';
import { nativeState } from './native-state.mjs';
import { operationsOn, subtree } from './operations.mjs';

const RUNS = Number(process.env.EDIT_RUNS ?? (FULL_SWEEPS ? 2000 : 300));
const FIRST_SEED = Number(process.env.SEED ?? 0);

const withoutUnknowns = (object) =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));

/** The model numbers fragments as the Dirfile does; a new reader, in the order of the text. */
function asExpected(state) {
  const order = subtree(state, 0);
  const hasData = (index) =>
    Object.values(state.entries).some(({ type, fragment }) => type === gd.GD_RAW_ENTRY && fragment === index);
  const fragments = order.map((index) => {
    const { parent, encoding, ...rest } = state.fragments[index];
    // Where none is stated, GetData goes by the files that there are.
    const isKnown = hasData(index) && encoding !== gd.GD_ENC_UNSUPPORTED;
    return withoutUnknowns({ ...rest, parent: order.indexOf(parent), encoding: isKnown ? encoding : undefined });
  });
  const entries = Object.entries(state.entries).map(([name, entry]) => [
    name,
    withoutUnknowns({ ...entry, fragment: order.indexOf(entry.fragment) }),
  ]);
  return withoutUnknowns({ fragments, entries: Object.fromEntries(entries), reference: state.reference });
}

function expectTextKept(before, after, done) {
  for (const [file, text] of Object.entries(before).filter(
    ([name]) => /(format|part\d+)$/.test(name) && name in after,
  )) {
    const notes = (source) => source.match(/^\s*#.*note \d+/gm)?.map((note) => note.trim()) ?? [];
    expect(notes(after[file]), file).toEqual(notes(text));
    // Such a /VERSION would shut out the one that a new line needs.
    const isClosed = Object.values(before).some((other) => /VERSION\s+[0-4]\b/.test(other));
    if (done.every((name) => /^(add|alias|include)/.test(name)) && !isClosed)
      expect(after[file].slice(0, text.length)).toBe(text);
  }
}

async function runOnce(seed, tally) {
  const random = randomFrom(seed);
  const folder = folderWith(generateDirfile(random));
  const [state, before] = [await nativeState(folder), snapshot(folder)];
  if (typeof state === 'string') return;
  tally.opened++;
  const dirfile = Dirfile.open(folder, { write: true });
  const [operations, done] = [operationsOn(dirfile, state, random), []];
  try {
    for (let left = random.between(1, 4); left > 0; left--) {
      const name = random.pick(Object.keys(operations));
      const counts = (tally.operations[name] ??= { done: 0, refused: 0 });
      try {
        if (operations[name]() === false) continue;
        done.push(name);
        counts.done++;
      } catch (error) {
        if (error.name !== 'GetDataError') throw error;
        counts.refused++;
        if (process.env.SHOW_REFUSALS) console.log(`${seed} ${name}: ${error.message}`);
      }
    }
    dirfile.close();
    const [found, after] = [await nativeState(folder), snapshot(folder)];
    if (done.length === 0) expect(after).toEqual(before);
    expect(found).toMatchObject(asExpected(state));
    expect(Object.keys(found.entries).sort()).toEqual(Object.keys(state.entries).sort());
    expect(Object.keys(after).filter((name) => /getdata-wasm|(format|data)\d*_/.test(name))).toEqual([]);
    expectTextKept(before, after, done);
  } catch (error) {
    const texts = (files) =>
      Object.entries(files)
        .filter(([name]) => /(format|part\d+|made\d+)$/.test(name))
        .map(([name, text]) => `--- ${name}\n${text}`)
        .join('\n');
    error.message = `Seed ${seed}, after ${done.join(', ')}:\n${texts(before)}\n=== became\n${texts(snapshot(folder))}\n${error.message}`;
    throw error;
  } finally {
    if (!dirfile.closed) dirfile.discard({ force: true });
    fs.rmSync(folder, { recursive: true });
  }
}

test('an edit changes what was asked and nothing else', { timeout: 1200 * RUNS + 600_000 }, async () => {
  const tally = { opened: 0, operations: {} };
  for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) await runOnce(seed, tally);
  const total = (outcome) => Object.values(tally.operations).reduce((sum, counts) => sum + counts[outcome], 0);
  if (process.env.EDIT_RUNS)
    console.log(tally.opened, 'opened;', total('done'), 'done;', total('refused'), 'refused', tally.operations);

  // Refusing must not pass for working. Protection, fields in use and shared files give good cause for some.
  expect(tally.opened).toBeGreaterThan(0.85 * RUNS);
  expect(total('refused')).toBeLessThan(0.2 * total('done'));
  for (const [name, { done, refused }] of Object.entries(tally.operations)) expect(done, name).toBeGreaterThan(refused);
});
