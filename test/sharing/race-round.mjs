// One round of the race sweep. Processes log, edit, read and follow one dirfile, and the writers are killed at random
// moments. Then two processes recover it at once, and its files must have every acknowledged sample.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Dirfile } from 'getdata-wasm';
import { randomFrom } from '../support/random.mjs';
import * as shared from '../support/shared-dirfiles.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';
import { acknowledged, checkSamples, FRAME_FIELDS } from './race-samples.mjs';

const KILLS = 6;
const LOGGERS = ['frameLogger', 'fieldLogger'];

class Round {
  /** How often each thing was done, by the line that a process prints for it. */
  tally = {};
  faults = [];
  children = new Set();

  constructor(seed) {
    this.random = randomFrom(seed);
    this.scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-race-')));
    this.folder = path.join(this.scratch, 'dirfile');
    this.layout = shared.randomLayout(this.random, seed);
    // In a round without editors nobody may be refused at all.
    this.isEdited = seed % 3 !== 0;
  }

  count(what) {
    this.tally[what] = (this.tally[what] ?? 0) + 1;
  }

  start(role) {
    const { scratch, layout, isEdited, random } = this;
    const isThreaded = role !== 'recoverer' && random.chance(0.25);
    const settings = { role, scratch, layout, isEdited, isThreaded, seed: random.between(0, 2 ** 30) };
    const script = new URL('race-roles.mjs', import.meta.url);
    const child = fork(script, [JSON.stringify(settings)], { execArgv: [], silent: true });
    const started = { role, child, isReady: false, hasEnded: false };
    let errors = '';
    child.stderr.setEncoding('utf8').on('data', (text) => (errors += text));
    child.on('message', () => (started.isReady = true));
    createInterface({ input: child.stdout }).on('line', (line) => this.count(line));
    started.ended = once(child, 'close').then(([status, signal]) => {
      started.hasEnded = true;
      this.children.delete(started);
      if (status === 0 || (child.killed && signal === 'SIGKILL' && !errors.includes('Error'))) return;
      this.faults.push(`The ${isThreaded ? 'threaded' : 'plain'} ${role} ended with ${status ?? signal}:\n${errors}`);
    });
    this.children.add(started);
    return started;
  }

  kill({ child, ended }) {
    child.kill('SIGKILL');
    return ended;
  }

  /** A round advances by what has been done and not by the clock, so a slow machine only takes longer. */
  async until(what, isTrue) {
    for (const start = Date.now(); this.faults.length === 0 && !isTrue(); await sleep(2))
      assert(Date.now() - start < WAIT_LIMIT, `gave up waiting for ${what}`);
    if (this.faults.length > 0) throw new Error(this.faults.join('\n'));
  }

  /** Waits until each of these kinds of line has been printed so many more times. */
  async untilMore(kinds, times) {
    const total = (kind) =>
      Object.keys(this.tally).reduce((sum, line) => sum + (line.startsWith(kind) ? this.tally[line] : 0), 0);
    const goals = kinds.map((kind) => total(kind) + times);
    await this.until(`more of: ${kinds.join(', ')}`, () => kinds.every((kind, at) => total(kind) >= goals[at]));
  }

  /** Leaves every writer dead. */
  async race() {
    const { random, isEdited } = this;
    const writers = [...LOGGERS, ...(isEdited ? ['editor', 'editor'] : [])].map((role) => this.start(role));
    const work = [...LOGGERS.map((role) => `sync by ${role}`), ...(isEdited ? ['edit'] : [])];
    for (let kills = 0; kills < KILLS; kills++) {
      await this.untilMore(work, isEdited ? 1 : 20);
      await sleep(random.between(0, 40));
      const at = random.between(0, writers.length - 1);
      await this.kill(writers[at]);
      this.count('kill');
      writers[at] = this.start(writers[at].role);
    }
    await this.untilMore([...work, 'read', 'frameCount', 'table', 'follow'], 2);
    const edits = isEdited ? ['byteOrder', 'type', 'encoding'] : [];
    await this.until('each kind of edit', () => edits.every((kind) => this.tally[`edit of ${kind}`]));
    await Promise.all(writers.map((writer) => this.kill(writer)));
  }

  /** Starts two recoverers at the same moment, and perhaps a third, which is killed while it works. */
  async recover() {
    const recoverers = Array.from({ length: this.random.between(2, 3) }, () => this.start('recoverer'));
    await this.until('the recoverers to start', () => recoverers.every(({ isReady }) => isReady));
    for (const { child } of recoverers.toReversed()) child.send('go');
    const [, , doomed] = recoverers;
    if (doomed) await sleep(this.random.between(0, 30)).then(() => this.kill(doomed));
    await this.until('the recoverers to end', () => recoverers.every(({ hasEnded }) => hasEnded));
    if (doomed) Dirfile.open(this.folder, { write: true }).close();
  }

  /** Checks the data files themselves, and returns the number of frames. */
  async checkFiles() {
    const dirfile = Dirfile.open(this.folder);
    const layout = await shared.layoutOf(dirfile);
    dirfile.close();
    const samples = shared.samplesInFiles(this.folder, layout);
    const frames = Math.floor(samples.t.length / layout.fields.t.perFrame);
    for (const [name, { perFrame }] of Object.entries(layout.fields)) {
      const whole = FRAME_FIELDS.includes(name) ? frames * perFrame : 0;
      checkSamples(name, 0, samples[name], Math.max(acknowledged(this.scratch, name), whole));
    }
    shared.takeSetAside(this.folder, (name, first, values) => checkSamples(name, first, values, first + 1));
    assert.deepEqual(shared.strayFiles(this.folder, layout), []);
    return frames;
  }

  async play() {
    shared.createDirfile(this.folder, this.layout, () => []);
    const [reader, follower] = ['reader', 'follower'].map((role) => this.start(role));
    await this.race();
    await this.recover();
    follower.child.send(await this.checkFiles());
    await this.until('the follower to deliver every frame', () => follower.hasEnded);
    await this.kill(reader);
    assert.deepEqual(this.faults, []);
  }
}

/** Resolves with how often each thing was done. After a fault it keeps the dirfile, and the error says where. */
export async function playRound(seed) {
  const round = new Round(seed);
  try {
    await round.play();
  } catch (cause) {
    const encodings = round.layout.fragments.map(({ encoding }) => encoding).join(' and ');
    const setting = `${encodings}, ${round.isEdited ? 'with' : 'without'} editors`;
    const kept = `Its files are in ${round.scratch}, and it had done ${JSON.stringify(round.tally)}`;
    throw new Error(`The round with seed ${seed} (${setting}) failed. ${kept}\n${cause.message}`, { cause });
  } finally {
    await Promise.all([...round.children].map((child) => round.kill(child)));
  }
  fs.rmSync(round.scratch, { recursive: true });
  return round.tally;
}
