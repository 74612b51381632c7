// One process of the race sweep. Its argument, in JSON, gives its role. It prints a line for each thing that it has done,
// and throws if it finds a fault. Most roles go on until they are killed.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { randomFrom } from '../support/random.mjs';
import { FIELD_IDS, FRAGMENT_FILES, layoutOf, randomEdit, samplesInFiles } from '../support/shared-dirfiles.mjs';
import { acknowledge, acknowledged, checkSamples, FRAME_FIELDS, LOOSE_FIELDS, valuesOf } from './race-samples.mjs';

const { role, scratch, seed, layout, isThreaded, isEdited } = JSON.parse(process.argv[2]);
const { Dirfile } = await import(isThreaded ? 'getdata-wasm/promises' : 'getdata-wasm');
const folder = path.join(scratch, 'dirfile');
const random = randomFrom(seed);

const rateOf = (name) => layout.fields[name].perFrame;
const advisesDesync = (error) => error.code === 'GD_E_IO' && error.message.includes('desync({ reopen: true })');

/** Rethrows all but the refusals that an edit can cause. A reader is never refused because of a lock. */
function requireEditAsCause(error, write) {
  const isAllowed = error.code === 'GD_E_UNCLEAN_DB' || (write ? error.code === 'GD_E_IO' : advisesDesync(error));
  if (!isEdited || error.name !== 'GetDataError' || !isAllowed) throw error;
  console.log('refusal');
}

/** Calls `work` over and over with an open Dirfile. After a refusal it does as the error advises, or opens it afresh. */
async function repeat(write, work) {
  for (let dirfile, needsDesync = false; ;) {
    try {
      dirfile ??= await Dirfile.open(folder, { write });
      if (needsDesync) await dirfile.desync({ reopen: true });
      needsDesync = false;
      await work(dirfile);
    } catch (error) {
      requireEditAsCause(error, write);
      needsDesync = !needsDesync && advisesDesync(error);
      if (needsDesync) continue;
      await dirfile?.discard({ force: true });
      dirfile = undefined;
      await sleep(2);
    }
  }
}

/** Waits until the format is edited, but for no more than so many milliseconds. */
async function pauseForEdit(limit) {
  const times = () => FRAGMENT_FILES.map((name) => fs.statSync(path.join(folder, name)).mtimeMs).join();
  const [before, end] = [times(), Date.now() + limit];
  while (Date.now() < end && times() === before) await sleep(2);
}

/** `append(dirfile, ends)` writes more samples, and moves `ends` past them. */
function log(names, findEnd, append) {
  return repeat(true, async (dirfile) => {
    // Counting may write the buffer out, so it is done only while that is empty.
    const ends = {};
    for (const name of names) {
      ends[name] = await findEnd(dirfile, name);
      assert(ends[name] >= acknowledged(scratch, name), `the logger found only ${ends[name]} samples of ${name}`);
    }
    for (let left = random.between(1, 8); left > 0; left--) {
      await append(dirfile, ends);
      await sleep(random.between(0, 3));
      if (left > 1 && random.chance(0.2)) continue;
      await (left > 1 ? dirfile.sync() : dirfile.flush());
      for (const name of names) acknowledge(scratch, name, ends[name]);
      console.log(`sync by ${role}`);
    }
    // The flush has unlocked the files. A short pause races with an edit, and a long one makes sure that some get in.
    if (isEdited) await pauseForEdit(random.chance(0.5) ? random.between(0, 30) : 1000);
  });
}

function nextValues(name, ends, count) {
  ends[name] += count;
  return valuesOf(name, ends[name] - count, count);
}

const frameLogger = () =>
  log(
    FRAME_FIELDS,
    async (dirfile, name) => (await dirfile.frameCount()) * rateOf(name),
    (dirfile, ends) => {
      const frames = random.between(1, 4);
      const entries = FRAME_FIELDS.map((name) => [name, nextValues(name, ends, frames * rateOf(name))]);
      return dirfile.appendFrames(Object.fromEntries(entries));
    },
  );

const fieldLogger = () =>
  log(
    LOOSE_FIELDS,
    async (dirfile, name) => (await dirfile.read(name)).length,
    async (dirfile, ends) => {
      for (const name of LOOSE_FIELDS) await dirfile.append(name, nextValues(name, ends, random.between(1, 9)));
    },
  );

function editor() {
  const kinds = ['byteOrder', 'type', 'encoding'];
  let turn = random.between(0, 2);
  return repeat(true, async (dirfile) => {
    await sleep(random.between(0, 20));
    // It tries one kind until that succeeds. Otherwise the edits that need fewest files would crowd out the others.
    const kind = kinds[turn % kinds.length];
    const [method, ...args] = randomEdit(random, kind, await layoutOf(dirfile)).call;
    await dirfile[method](...args);
    console.log(`edit of ${kind}`);
    turn++;
  });
}

/** Each check notes what is due before it reads, since more may be acknowledged meanwhile. */
const READS = {
  async read(dirfile) {
    const name = random.pick(FIELD_IDS);
    const due = acknowledged(scratch, name);
    const firstSample = random.pick([0, Math.max(due - 5, 0)]);
    checkSamples(name, firstSample, await dirfile.read(name, { firstSample }), due);
  },
  async frameCount(dirfile) {
    const due = acknowledged(scratch, 't') / rateOf('t');
    const frames = await dirfile.frameCount();
    assert(frames >= due, `it counted ${frames} frames, but ${due} were due`);
    for (const name of FRAME_FIELDS) checkSamples(name, 0, await dirfile.read(name), frames * rateOf(name));
  },
  async table(dirfile) {
    const due = acknowledged(scratch, 't') / rateOf('t');
    // Every field's rate divides this one, so each sample fills a whole number of rows.
    const rowsPerFrame = 6;
    const { rows, columns } = await dirfile.table(FRAME_FIELDS, { rowsPerFrame });
    for (const name of FRAME_FIELDS) {
      assert.equal(columns[name].length, rows);
      const samples = columns[name].filter((_, row) => row % (rowsPerFrame / rateOf(name)) === 0);
      checkSamples(name, 0, samples, due * rateOf(name));
    }
  },
  async copyTo(dirfile) {
    const due = acknowledged(scratch, 't') / rateOf('t');
    const target = path.join(scratch, `copy-${process.pid}`);
    await dirfile.copyTo(target);
    const samples = samplesInFiles(target, layout);
    fs.rmSync(target, { recursive: true });
    const frames = Math.max(Math.floor(samples.t.length / rateOf('t')), due);
    for (const name of FRAME_FIELDS) checkSamples(name, 0, samples[name], frames * rateOf(name));
    for (const name of LOOSE_FIELDS) checkSamples(name, 0, samples[name], 0);
  },
};

const reader = () =>
  repeat(false, async (dirfile) => {
    const kind = random.pick(['read', 'read', 'read', 'frameCount', 'frameCount', 'table', 'table', 'copyTo']);
    await READS[kind](dirfile);
    console.log(kind);
    await sleep(1);
  });

/** It is never killed. It ends once it has delivered the number of frames that it is sent. */
async function follower() {
  let [dirfile, position, end] = [undefined, 0, Infinity];
  const endIfDone = () => position >= end && process.exit(0);
  process.once('message', (frames) => {
    end = frames;
    endIfDone();
  });
  while (!dirfile) {
    try {
      dirfile = await Dirfile.open(folder);
    } catch (error) {
      requireEditAsCause(error, false);
    }
  }
  for await (const batch of dirfile.follow(FRAME_FIELDS, { interval: 1, patience: Infinity })) {
    assert(isEdited || !batch.replaced, 'follow started again, although the fields only grew');
    assert.equal(batch.firstFrame, batch.replaced ? 0 : position);
    position = batch.firstFrame + batch.frames;
    for (const name of FRAME_FIELDS)
      checkSamples(name, batch.firstFrame * rateOf(name), batch.data[name], position * rateOf(name));
    console.log('follow');
    endIfDone();
  }
}

/** It waits for a message, so that several can start at the same moment. */
async function recoverer() {
  // The first open in a process is slow, and would spread the recoverers out.
  await (await Dirfile.open(path.join(scratch, `warm-${process.pid}`), { create: true })).close();
  process.send('ready');
  await once(process, 'message');
  const dirfile = await Dirfile.open(folder, { write: true });
  for (const name of FIELD_IDS) checkSamples(name, 0, await dirfile.read(name), acknowledged(scratch, name));
  await dirfile.close();
  console.log('recovery');
  process.exit(0);
}

// Nothing outlives a sweep that is itself killed.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
await { frameLogger, fieldLogger, editor, reader, follower, recoverer }[role]();
