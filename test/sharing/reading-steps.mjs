// The steps of the property test that read. Each takes the scenario and one of its handles.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { FIELD_IDS, layoutOf, samplesInFiles } from '../support/shared-dirfiles.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const namesOf = ({ layout }, ids) => ids.map((id) => layout.fields[id].name);

function someFields({ random, frameIds }) {
  if (frameIds.length > 0 && random.chance(0.5)) return frameIds;
  return [...new Set([random.pick(FIELD_IDS), random.pick(FIELD_IDS)])];
}

/** A writer with a rival may lose its pending samples, so it need not see them. */
const asWriter = (handle) => (handle.hasRival ? undefined : handle);

/** How many whole frames of all these fields the handle must see. */
function framesDue({ fields, layout }, handle, ids) {
  return Math.min(...ids.map((id) => Math.floor(fields[id].lengthFor(asWriter(handle)) / layout.fields[id].perFrame)));
}

/** Resolves with the call's result, or with undefined if it was rightly refused. */
async function reading(scenario, handle, ids, method, ...args) {
  const call = () => scenario.call(handle, ids, method, ...args);
  // A writer may write out its own samples in order to read them, and it recovers files when it is reopened.
  const mayWrite = handle.written.size > 0 || (handle.write && scenario.isStale(handle, ids));
  const { value, error } = await (mayWrite ? call() : scenario.withoutChanges(call));
  if (error) return undefined;
  scenario.count(method);
  scenario.count(`read by a ${handle.kind} handle`);
  return { value };
}

export async function read(scenario, handle) {
  const { random, fields } = scenario;
  const id = random.pick(FIELD_IDS);
  const due = fields[id].lengthFor(asWriter(handle));
  const range = random.chance(0.5) ? {} : { firstSample: random.between(0, due), samples: random.between(1, 8) };
  const { firstSample = 0, samples = Infinity } = range;
  const result = await reading(scenario, handle, [id], 'read', handle.layout.fields[id].name, range);
  if (!result) return;
  fields[id].check(firstSample, result.value, asWriter(handle));
  const [count, least] = [result.value.length, Math.min(samples, due - firstSample)];
  assert(count >= least && count <= samples, `the read gave ${count} samples, and ${least} were due`);
}

/** A threaded reader spreads these over its workers, each of which has its own open files. */
export async function readAtOnce(scenario, handle) {
  const id = scenario.random.pick(FIELD_IDS);
  if (handle.kind === 'killable' || handle.hasRival || scenario.interruptedLayout) return;
  if (scenario.isStale(handle, [id])) return;
  const [name] = namesOf(handle, [id]);
  scenario.note(`${handle.name} reads ${name} four times at once`);
  const answers = await Promise.all([1, 2, 3, 4].map(() => handle.dirfile.read(name)));
  for (const answer of answers) assert.deepEqual(answer, answers[0]);
  scenario.fields[id].check(0, answers[0], handle);
  assert(answers[0].length >= scenario.fields[id].lengthFor(handle), `the reads gave ${answers[0].length} samples`);
  scenario.count('reads at once');
}

export async function frameCount(scenario, handle) {
  const result = await reading(scenario, handle, ['t'], 'frameCount');
  if (!result) return;
  const least = framesDue(scenario, handle, ['t']);
  const most = Math.floor(scenario.fields.t.endFor(handle) / scenario.layout.fields.t.perFrame);
  assert(result.value >= least && result.value <= most, `it counted ${result.value} frames, not ${least} to ${most}`);
}

export async function table(scenario, handle) {
  const ids = someFields(scenario);
  const names = namesOf(handle, ids);
  // Every field's rate divides this one, so each sample fills a whole number of rows.
  const rowsPerFrame = 6;
  const result = await reading(scenario, handle, [...ids, 't'], 'table', names, { rowsPerFrame });
  if (!result) return;
  const { rows, columns } = result.value;
  const least = framesDue(scenario, handle, ids) * rowsPerFrame;
  assert(rows >= least, `the table has ${rows} rows, and ${least} were due`);
  for (const [at, id] of ids.entries()) {
    const [column, step] = [columns[names[at]], rowsPerFrame / scenario.layout.fields[id].perFrame];
    assert.equal(column.length, rows);
    const samples = column.filter((_, row) => row % step === 0);
    scenario.fields[id].check(0, samples, asWriter(handle));
  }
}

export async function copyTo(scenario, handle) {
  const target = path.join(scenario.scratch, 'copy');
  if (!(await reading(scenario, handle, FIELD_IDS, 'copyTo', target))) return;
  const copy = Dirfile.open(target);
  const frames = copy.frameCount();
  copy.close();
  const samples = samplesInFiles(target, handle.layout);
  fs.rmSync(target, { recursive: true });

  assert(frames >= framesDue(scenario, handle, ['t']), `the copy has only ${frames} frames`);
  scenario.checkWholeFrames(frames, (id) => samples[id].length);
  for (const [id, field] of Object.entries(scenario.fields)) {
    field.check(0, samples[id], asWriter(handle));
    const least = Math.min(field.lengthFor(asWriter(handle)), frames * scenario.layout.fields[id].perFrame);
    assert(samples[id].length >= least, `the copy has ${samples[id].length} samples of ${id}, and ${least} were due`);
  }
}

export const READS = [read, read, readAtOnce, frameCount, table, copyTo];

/** Starts a follower on the handle, or has one of its followers catch up. A handle can have two. */
export async function follow(scenario, handle) {
  // A follower would wait for ever for a field that has been renamed.
  const isLive = ({ ids, names }) => String(names) === String(namesOf(scenario, ids));
  const own = scenario.followers.filter((follower) => follower.handle === handle && isLive(follower));
  if (own.length === 0 || (own.length === 1 && scenario.random.chance(0.3))) own.push(newFollower(scenario, handle));
  for (const follower of own) await scenario.withoutChanges(() => catchUp(scenario, follower));
  // Following reopens the handle if the format has changed.
  handle.layout = await layoutOf(handle.dirfile);
}

function newFollower(scenario, handle) {
  const ids = someFields(scenario);
  const [names, controller] = [namesOf(scenario, ids), new AbortController()];
  // Nothing else happens while a follower catches up, so it has no obstacle to wait out for long.
  const batches = handle.dirfile.follow(names, { interval: 1, patience: 10_000, signal: controller.signal });
  const follower = { handle, ids, names, controller, batches, position: 0, disturbances: scenario.disturbances };
  scenario.followers.push(follower);
  return follower;
}

async function catchUp(scenario, follower) {
  const { handle, ids, names, controller, batches } = follower;
  const due = framesDue(scenario, handle, ids);
  while (follower.position < due) {
    scenario.note(`${handle.name} follows ${names} from frame ${follower.position}, with ${due} frames due`);
    const timer = setTimeout(() => controller.abort(), WAIT_LIMIT);
    const { value: batch } = await batches.next().finally(() => clearTimeout(timer));
    if (batch.replaced) {
      assert(scenario.disturbances > follower.disturbances, 'follow started again, although the fields only grew');
      follower.position = 0;
    }
    assert.equal(batch.firstFrame, follower.position);
    for (const [at, id] of ids.entries()) {
      const { perFrame } = scenario.layout.fields[id];
      assert.equal(batch.data[names[at]].length, batch.frames * perFrame);
      scenario.fields[id].check(batch.firstFrame * perFrame, batch.data[names[at]]);
    }
    follower.position += batch.frames;
    scenario.count('follow');
  }
}
