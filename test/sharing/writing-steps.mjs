// The steps of the property test that change the dirfile. Each takes the scenario and one of its writable handles.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Dirfile } from 'getdata-wasm';
import { dataFileOf, FIELD_IDS, layoutOf, randomEdit, storageOf } from '../support/shared-dirfiles.mjs';
import { READS } from './reading-steps.mjs';

const EDITS = ['encoding', 'byteOrder', 'type', 'rename'];

const isOpen = (scenario, handle) => scenario.handles.includes(handle);

/** Calls `sync`, `flush`, `rawClose` or `close`, for one field or for all. */
export async function finish(scenario, handle, method, id) {
  const args = id ? [handle.layout.fields[id].name] : [];
  if ((await scenario.call(handle, id ? [id] : [], method, ...args)).error) return;
  scenario.count(method);
  for (const each of id ? [id] : FIELD_IDS) {
    if (handle.written.has(each)) scenario.count(`acknowledgement in ${storageOf(scenario.layout, each).encoding}`);
    scenario.fields[each].acknowledge(handle);
    if (method === 'sync') continue;
    handle.written.delete(each);
    handle.locked.delete(each);
  }
  if (handle.written.size === 0) handle.hasRival = false;
  if (method === 'close') scenario.remove(handle);
}

export function syncOrFlush(scenario, handle) {
  const { random, looseIds } = scenario;
  const method = random.pick(['sync', 'sync', 'sync', 'sync', 'flush', 'rawClose']);
  return finish(scenario, handle, method, random.chance(0.2) ? random.pick(looseIds) : undefined);
}

/** Usually has the other writers of these fields flush first. Otherwise nearly every write would meet a rival. */
async function takeTurn(scenario, handle, ids) {
  if (scenario.random.chance(0.2)) return;
  for (const other of scenario.writersOf(ids, handle)) {
    await finish(scenario, other, 'flush');
    await scenario.inspect();
  }
}

/** Tells the model of writes that have begun. Each is `{ id, first, values, isAppend }`. */
function record(scenario, handle, writes) {
  for (const { id, first, values, isAppend } of writes) {
    scenario.fields[id].record(handle, first, values, isAppend);
    for (const other of scenario.writersOf([id], handle)) other.hasRival = true;
    handle.written.add(id);
    handle.locked.add(id);
    if (!isAppend) scenario.disturbances++;
  }
}

async function write(scenario, handle, { writes, call }) {
  const ids = writes.map(({ id }) => id);
  handle.hasRival ||= scenario.writersOf(ids, handle).length > 0;
  const { error } = await scenario.call(handle, ids, ...call);
  // A write that is refused for its old format must alter nothing. One that meets a rival may be done in part.
  if (error && isOpen(scenario, handle)) return;
  record(scenario, handle, writes);
  if (error) return scenario.remove(handle);
  scenario.count(call[0]);
  if (scenario.random.chance(0.4)) await finish(scenario, handle, 'sync');
}

export async function append(scenario, handle) {
  const id = scenario.random.pick(scenario.looseIds);
  await takeTurn(scenario, handle, [id]);
  const values = scenario.newValues(scenario.random.between(1, 7));
  const writes = [{ id, first: scenario.fields[id].endFor(handle), values, isAppend: true }];
  await write(scenario, handle, { writes, call: ['append', handle.layout.fields[id].name, values] });
}

function newFrames(scenario, handle) {
  const { fields } = handle.layout;
  const firstFrame = Math.floor(scenario.fields.t.endFor(handle) / fields.t.perFrame);
  const frames = scenario.random.between(1, 3);
  const writes = scenario.frameIds.map((id) => {
    const { perFrame } = fields[id];
    return { id, first: firstFrame * perFrame, values: scenario.newValues(frames * perFrame), isAppend: true };
  });
  const data = Object.fromEntries(writes.map(({ id, values }) => [fields[id].name, values]));
  return { writes, call: ['appendFrames', data] };
}

export async function appendFrames(scenario, handle) {
  if (scenario.frameIds.length === 0) return append(scenario, handle);
  await takeTurn(scenario, handle, scenario.frameIds);
  await write(scenario, handle, newFrames(scenario, handle));
}

export async function overwrite(scenario, handle) {
  const { random, fields } = scenario;
  const id = random.pick(FIELD_IDS);
  await takeTurn(scenario, handle, [id]);
  const length = fields[id].lengthFor(handle.hasRival ? undefined : handle);
  if (length === 0) return;
  const first = random.between(0, length - 1);
  const values = scenario.newValues(random.between(1, Math.min(4, length - first)));
  const call = ['write', handle.layout.fields[id].name, values, { firstSample: first }];
  await write(scenario, handle, { writes: [{ id, first, values, isAppend: false }], call });
}

/** Usually brings the editor's format up to date, without which most edits would be refused. */
async function prepareToEdit(scenario, handle) {
  if (handle.edition !== scenario.edition && scenario.random.chance(0.8)) await scenario.desync(handle);
  return isOpen(scenario, handle);
}

function noteEdit(scenario, handle) {
  if (handle.edition === scenario.edition) handle.edition++;
  scenario.edition++;
  scenario.disturbances++;
  scenario.setFormatTimes();
}

export async function edit(scenario, handle) {
  if (!(await prepareToEdit(scenario, handle))) return;
  const kind = scenario.random.pick(EDITS);
  const { call, ids, apply } = randomEdit(scenario.random, kind, handle.layout);
  if (scenario.random.chance(0.7)) await takeTurn(scenario, handle, ids);
  const writers = scenario.writersOf(ids, handle);
  const { error } = await scenario.attempt(handle, ...call);
  handle.locked.clear();
  if (error) {
    const hasCause = writers.length > 0 || handle.hasRival || handle.edition !== scenario.edition;
    assert(hasCause, 'an edit with an up-to-date format and no rival was refused');
    assert.equal(error.code, 'GD_E_IO');
    if (writers.length > 0) scenario.count('refusal of an edit to a locked file');
    if (handle.hasRival) await scenario.discard(handle);
    return;
  }
  // Text has no byte order, so that edit leaves its files alone.
  const isHarmless = kind === 'byteOrder' && storageOf(scenario.layout, ids[0]).encoding === 'text';
  const locker = writers.find((other) => !other.hasRival && ids.some((id) => other.locked.has(id)));
  assert(isHarmless || !locker, `the edit changed a file that ${locker?.name} has written and not flushed`);
  scenario.count(`edit of ${kind}`);
  apply(scenario.layout);
  handle.layout = await layoutOf(handle.dirfile);
  noteEdit(scenario, handle);
}

/** An edit that concerns no RAW field, and so must stop no reader or writer. */
export async function addConstant(scenario, handle) {
  if (!(await prepareToEdit(scenario, handle)) || handle.edition !== scenario.edition || handle.hasRival) return;
  const fragment = scenario.random.between(0, 1);
  await scenario.call(handle, [], 'add', `k${scenario.edition} CONST UINT8 1`, { fragment });
  await finish(scenario, handle, 'sync');
  scenario.count('edit of another field');
  noteEdit(scenario, handle);
}

/** Renames a copy over a data file, as rsync does. The copy may have more samples, if nobody is writing the field. */
export function replaceFile(scenario) {
  const { random, folder, layout } = scenario;
  const id = random.pick(FIELD_IDS);
  const [file, writers] = [dataFileOf(layout, id), scenario.writersOf([id])];
  const source = path.join(scenario.scratch, 'source');
  fs.cpSync(folder, source, { recursive: true, filter: (name) => path.basename(name) !== '.getdata-wasm' });
  const mayGrow = scenario.looseIds.includes(id) && writers.length === 0 && !scenario.needsRecovery;
  const values = scenario.newValues(mayGrow ? random.between(0, 4) : 0);
  scenario.note(`${file} is replaced by a copy, with [${values}] appended`);
  if (values.length > 0) {
    const dirfile = Dirfile.open(source, { write: true });
    dirfile.append(layout.fields[id].name, values);
    dirfile.close();
    scenario.fields[id].record('rsync', scenario.fields[id].visibleLength, values, true);
    scenario.fields[id].acknowledge('rsync');
  }
  fs.renameSync(path.join(source, file), path.join(folder, file));
  fs.rmSync(source, { recursive: true });
  for (const writer of writers) writer.hasRival = true;
  scenario.disturbances++;
  scenario.count('replacement');
}

/** Has each read-only handle, and a new one, read the dirfile as it is now. */
async function readAll(scenario) {
  await scenario.inspect();
  for (const reader of scenario.handles.filter((handle) => !handle.write))
    await scenario.random.pick(READS)(scenario, reader);
}

/** Starts a call that stops part of the way through, unless it makes few enough changes to the disk to finish. */
async function interrupt(scenario, handle) {
  const { random, frameIds } = scenario;
  const kind = random.pick(['sync', 'flush', 'appendFrames', 'edit', 'edit']);
  let [call, mostChanges] = [[kind], kind === 'flush' ? 16 : 6];
  if (kind === 'appendFrames') {
    if (frameIds.length === 0 || scenario.isStale(handle, frameIds)) return;
    if (scenario.writersOf(frameIds, handle).length > 0) return;
    const frames = newFrames(scenario, handle);
    record(scenario, handle, frames.writes);
    call = frames.call;
  } else if (kind === 'edit') {
    await prepareToEdit(scenario, handle);
    const change = randomEdit(random, random.pick(EDITS), handle.layout);
    await takeTurn(scenario, handle, change.ids);
    if (handle.edition !== scenario.edition || scenario.writersOf(change.ids, handle).length > 0) return;
    scenario.interruptedLayout = structuredClone(scenario.layout);
    change.apply(scenario.interruptedLayout);
    [call, mostChanges] = [change.call, 30];
  }
  // An edit is half applied only among its renames, which are few of its changes.
  const at = kind === 'edit' && random.chance(0.7) ? 'rename' : 'change';
  const after = random.between(0, at === 'rename' ? 3 : mostChanges);
  scenario.note(`${handle.name} stops before ${at} number ${after + 1} in ${JSON.stringify(call)}`);
  if (await handle.dirfile.stallIn({ at, after }, ...call)) scenario.count('kill during a call');
  await readAll(scenario);
}

/** An interrupted edit must be completed or undone by the next writable open. */
async function recoverEdit(scenario) {
  scenario.note('a writable open recovers the edit');
  const dirfile = Dirfile.open(scenario.folder, { write: true });
  const layout = await layoutOf(dirfile);
  dirfile.close();
  if (isDeepStrictEqual(layout, scenario.interruptedLayout)) scenario.layout = layout;
  scenario.interruptedLayout = undefined;
  scenario.edition++;
  scenario.setFormatTimes();
}

export async function kill(scenario, handle) {
  // A writer with nothing to lose makes a poor test.
  await scenario.random.pick([append, appendFrames, appendFrames, overwrite])(scenario, handle);
  await scenario.inspect();
  if (!isOpen(scenario, handle)) return;
  if (!handle.hasRival && scenario.random.chance(0.7)) await interrupt(scenario, handle);
  scenario.note(`${handle.name} is killed`);
  await handle.dirfile.kill();
  scenario.remove(handle);
  scenario.needsRecovery = true;
  scenario.disturbances++;
  scenario.count('kill');
  await readAll(scenario);
  if (scenario.interruptedLayout) await recoverEdit(scenario);
}
