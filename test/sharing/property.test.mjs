// Several handles take random turns on one dirfile, and each answer is compared with a model.
// SEED sets the first run's seed, which each further run raises by one. SHARING_RUNS sets the number of runs.
import assert from 'node:assert/strict';
import { afterAll, expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { randomFrom } from '../support/random.mjs';
import { samplesInFiles, strayFiles, takeSetAside } from '../support/shared-dirfiles.mjs';
import { ENCODINGS } from '../support/values.mjs';
import { endIdleWorkers } from './killable.mjs';
import { follow, READS } from './reading-steps.mjs';
import { Scenario } from './scenario.mjs';
import * as writing from './writing-steps.mjs';

/** So many runs have each encoding once alone, and once mixed with another. */
const USUAL_RUNS = 2 * ENCODINGS.length;
const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.SHARING_RUNS ?? (FULL_SWEEPS ? 10 * USUAL_RUNS : USUAL_RUNS));
const STEPS = FULL_SWEEPS ? 70 : 50;

const isWriter = (handle) => handle.write;
const isReader = (handle) => !handle.write;
const isAny = () => true;

const read = (scenario, handle) => scenario.random.pick(READS)(scenario, handle);
const desync = (scenario, handle) => scenario.desync(handle);

async function close(scenario, handle) {
  for (const follower of scenario.followers) if (follower.handle === handle) await follower.batches.return();
  await writing.finish(scenario, handle, 'close');
}

/** Each step, how often it is taken, and the handles that can take it. */
const CHOICES = [
  [read, 22, isAny],
  [follow, 8, isReader],
  [writing.append, 10, isWriter],
  [writing.appendFrames, 12, isWriter],
  [writing.overwrite, 5, isWriter],
  [writing.syncOrFlush, 9, isWriter],
  [writing.edit, 9, isWriter],
  [writing.addConstant, 2, isWriter],
  [writing.replaceFile, 3, isAny],
  [writing.kill, 3, (handle) => handle.kind === 'killable'],
  [desync, 2, isAny],
  [close, 2, isAny],
].flatMap(([step, weight, canTake]) => Array(weight).fill({ step, canTake }));

const HANDLES = [
  ['plain', true],
  ['threaded', true],
  ['killable', true],
  ['plain', false],
  ['threaded', false],
];

/** Opens the handles that are missing, but not all at once: a writable open recovers what a killed writer left. */
async function openHandles(scenario, odds) {
  for (const [kind, write] of HANDLES) {
    const isOpen = scenario.handles.some((handle) => handle.kind === kind && handle.write === write);
    if (isOpen || !scenario.random.chance(odds)) continue;
    await scenario.open(kind, write);
    await scenario.inspect();
  }
}

/** After a last recovery, the data files alone must have every acknowledged sample. */
async function checkEnd(scenario) {
  for (const handle of [...scenario.handles]) {
    if (isReader(handle)) await follow(scenario, handle);
    await close(scenario, handle);
  }
  await close(scenario, await scenario.open('plain', true));
  await scenario.inspect();
  scenario.note('getdata-wasm/c reads every field');
  for (const [id, values] of Object.entries(samplesInFiles(scenario.folder, scenario.layout))) {
    scenario.fields[id].check(0, values);
    assert.equal(values.length, scenario.fields[id].visibleLength);
  }
  // A field may have been renamed since its copy was made.
  takeSetAside(scenario.folder, (name, first, values) => {
    const isOf = (field) => values.every((value, at) => field.isUnfinished(first + at, value));
    assert(
      Object.values(scenario.fields).some(isOf),
      `${values} of ${name} were set aside, but were no unfinished frames`,
    );
  });
  assert.deepEqual(strayFiles(scenario.folder, scenario.layout), []);
}

async function play(scenario) {
  await openHandles(scenario, 1);
  for (let count = 0; count < STEPS; count++) {
    const { step, canTake } = scenario.random.pick(CHOICES);
    const handles = scenario.handles.filter(canTake);
    const handle = scenario.random.pick(handles);
    if (handle) await step(scenario, handle);
    // Each step of a read-only handle has already checked that the disk is unchanged.
    if (handle?.write || step === writing.replaceFile) await scenario.inspect();
    await openHandles(scenario, 0.25);
  }
  await checkEnd(scenario);
}

const tally = {};

afterAll(endIdleWorkers);

test.each(Array.from({ length: RUNS }, (_, run) => SEED + run))(
  'handles agree with the model, seed %i',
  async (seed) => {
    const scenario = new Scenario(randomFrom(seed), seed, folderWith(), tally);
    try {
      await play(scenario);
    } catch (cause) {
      const repeat = `SEED=${seed} SHARING_RUNS=1 npx vitest run test/sharing/property`;
      throw new Error(`${cause.message}\n\nTo repeat it: ${repeat}\n${scenario.steps.join('\n')}`, { cause });
    } finally {
      await scenario.dispose();
    }
  },
);

// Without this, a product that refused everything, or steps that never applied, would pass.
test.skipIf(RUNS < USUAL_RUNS)('each kind of step succeeded often enough', () => {
  const common = [
    ...['read', 'frameCount', 'table', 'copyTo', 'reads at once', 'follow', 'reopening', 'replacement'],
    ...['append', 'appendFrames', 'write', 'sync', 'flush', 'close', 'refusal of an old format'],
    ...['plain', 'threaded', 'killable'].map((kind) => `read by a ${kind} handle`),
  ];
  const rare = [
    ...['rawClose', 'kill', 'kill during a call', 'refusal of a rival', 'refusal of an edit to a locked file'],
    ...['encoding', 'byteOrder', 'type', 'rename', 'another field'].map((kind) => `edit of ${kind}`),
    ...ENCODINGS.map((encoding) => `acknowledgement in ${encoding}`),
  ];
  for (const kind of common) expect.soft(tally[kind] ?? 0, kind).toBeGreaterThanOrEqual(RUNS / 2);
  for (const kind of rare) expect.soft(tally[kind] ?? 0, kind).toBeGreaterThanOrEqual(RUNS / 7);
});
