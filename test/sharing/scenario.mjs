// The state of one run of the property test: a dirfile, the handles on it, and the model that they must agree with.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Dirfile } from 'getdata-wasm';
import { Dirfile as ThreadedDirfile } from 'getdata-wasm/promises';
import { OLD_TIME, touch } from '../support/files.mjs';
import * as shared from '../support/shared-dirfiles.mjs';
import { openKillable } from './killable.mjs';
import { FieldModel } from './model.mjs';

const OPENERS = {
  plain: (folder, options) => Dirfile.open(folder, options),
  threaded: (folder, options) => ThreadedDirfile.open(folder, { ...options, threads: 2 }),
  killable: openKillable,
};

const show = (value) => JSON.stringify(value).replaceAll('"', '');

export class Scenario {
  handles = [];
  followers = [];
  /** The steps so far, in words. */
  steps = [];
  /** Counts the edits, so that a handle can tell whether it has the format's latest text. */
  edition = 0;
  /** Counts the events after which `follow` may start again. */
  disturbances = 0;
  /** The layout that an interrupted edit would give. It is set until that edit is recovered. */
  interruptedLayout;
  /** A writer has gone without closing, and no writable open has recovered its files since. */
  needsRecovery = false;
  #handleCount = 0;
  #lastValue = 0;
  #formatTime = OLD_TIME;

  /** `tally` counts what succeeded, over all runs. */
  constructor(random, number, scratch, tally) {
    Object.assign(this, { random, scratch, tally, folder: path.join(scratch, 'dirfile') });
    this.layout = shared.randomLayout(random, number);
    this.fields = Object.fromEntries(shared.FIELD_IDS.map((id) => [id, new FieldModel(id)]));
    /** These fields grow only by `appendFrames`, and the others only by `append`. */
    this.frameIds = number % 3 === 2 ? [] : ['t', 'a', 'b'];
    this.looseIds = shared.FIELD_IDS.filter((id) => !this.frameIds.includes(id));

    const frames = random.between(0, 3);
    this.note(`${frames} frames of ${show(this.layout)}`);
    shared.createDirfile(this.folder, this.layout, (id) => {
      const values = this.newValues(frames * this.layout.fields[id].perFrame);
      this.fields[id].record('creator', 0, values, true);
      this.fields[id].acknowledge('creator');
      return values;
    });
    this.setFormatTimes();
  }

  note(step) {
    this.steps.push(step);
  }

  count(what) {
    this.tally[what] = (this.tally[what] ?? 0) + 1;
  }

  /** Values that no earlier write has used. Some repeat within the call, because SIE stores runs. */
  newValues(count) {
    const next = (_, at) => (at > 0 && this.random.chance(0.2) ? this.#lastValue : ++this.#lastValue);
    const values = Array.from({ length: count }, next);
    assert(this.#lastValue <= shared.LARGEST_VALUE);
    return values;
  }

  /**
   * `desync` compares times in whole seconds. So that a run repeats, the seed decides whether an edit falls in the
   * same second as the one before, and the clock does not.
   */
  setFormatTimes() {
    if (this.random.chance(0.5)) this.#formatTime++;
    for (const file of shared.FRAGMENT_FILES.map((name) => path.join(this.folder, name)))
      if (fs.statSync(file).mtimeMs > this.#formatTime * 1000) touch(file, this.#formatTime);
  }

  async open(kind, write) {
    const name = `${kind}${write ? 'Writer' : 'Reader'}${++this.#handleCount}`;
    this.note(`${name} opens`);
    const handle = {
      name,
      kind,
      write,
      dirfile: await OPENERS[kind](this.folder, { write }),
      /** The layout that it believes in, and the edition of the format that it has read. */
      layout: structuredClone(this.layout),
      edition: this.edition,
      /** The fields that it has written since it last flushed them. */
      written: new Set(),
      /** Those of them that it must still have locked. Reopening and editing may close its files too. */
      locked: new Set(),
      /** Someone else has written or replaced one of those files meanwhile, so it may be refused. */
      hasRival: false,
    };
    this.handles.push(handle);
    if (write) this.needsRecovery = false;
    return handle;
  }

  /** Forgets a handle that has been closed or killed. */
  remove(handle) {
    this.handles = this.handles.filter((other) => other !== handle);
    for (const field of Object.values(this.fields)) field.abandon(handle);
  }

  /** The other handles that have written one of these fields, and not flushed it. */
  writersOf(ids, except) {
    return this.handles.filter((handle) => handle !== except && ids.some((id) => handle.written.has(id)));
  }

  /** Whether the handle's format is out of date for one of these fields. */
  isStale(handle, ids) {
    const differs = (layout, id) =>
      !isDeepStrictEqual(shared.storageOf(handle.layout, id), shared.storageOf(layout, id));
    return ids.some((id) => differs(this.layout, id) || differs(this.interruptedLayout ?? this.layout, id));
  }

  /** Resolves with `{ value }`, or with `{ error }` for a GetDataError. Any other error fails the run. */
  async attempt(handle, method, ...args) {
    this.note(`${handle.name}.${method}(${args.map(show).join(', ')})`);
    try {
      return { value: await handle.dirfile[method](...args) };
    } catch (error) {
      if (error.name !== 'GetDataError') throw error;
      this.note(`  refused with ${error.code}: ${error.message}`);
      return { error };
    }
  }

  /** Like `attempt`, for a call that uses these fields. A refusal must have a cause that the model knows. */
  async call(handle, ids, method, ...args) {
    const { value, error } = await this.attempt(handle, method, ...args);
    if (!error) return { value };
    if (this.interruptedLayout && error.code === 'GD_E_UNCLEAN_DB') {
      this.count('refusal during an edit');
      return { error };
    }
    assert(handle.hasRival || this.isStale(handle, ids), 'a handle with an up-to-date format and no rival was refused');
    assert.equal(error.code, 'GD_E_IO');
    if (handle.hasRival) {
      this.count('refusal of a rival');
      await this.discard(handle);
    } else {
      this.count('refusal of an old format');
      assert.match(error.message, /desync\(\{ reopen: true \}\)/);
      if (!this.interruptedLayout && this.random.chance(0.7))
        assert(await this.desync(handle), 'desync did not reopen a handle that was told to call it');
    }
    return { error };
  }

  /** Resolves with whether the handle was reopened. */
  async desync(handle) {
    const { value: reopened } = await this.call(handle, [], 'desync', { reopen: true });
    if (!reopened) return false;
    this.count('reopening');
    handle.locked.clear();
    handle.edition = this.edition;
    handle.layout = await shared.layoutOf(handle.dirfile);
    assert.deepEqual(handle.layout, this.layout);
    return true;
  }

  async discard(handle) {
    this.note(`${handle.name}.discard({force:true})`);
    this.remove(handle);
    this.needsRecovery = true;
    this.disturbances++;
    await handle.dirfile.discard({ force: true });
  }

  /** Runs `work`, and asserts that it leaves every file as it was. */
  async withoutChanges(work) {
    const state = () =>
      fs.readdirSync(this.folder, { recursive: true }).map((name) => {
        const { ino, size, ctimeNs } = fs.statSync(path.join(this.folder, name), { bigint: true });
        return `${name} ${ino} ${size} ${ctimeNs}`;
      });
    const before = state();
    const result = await work();
    assert.deepEqual(state(), before, 'reading changed something on disk');
    return result;
  }

  /** Asserts that each field written by `appendFrames` has all the frames that the reference field counts. */
  checkWholeFrames(frames, lengthOf) {
    for (const id of this.frameIds) {
      const length = lengthOf(id);
      assert(length >= frames * this.layout.fields[id].perFrame, `${id} has ${length} samples for ${frames} frames`);
    }
  }

  /** Checks the whole dirfile through a new read-only handle, and notes how much of each field is visible. */
  async inspect() {
    try {
      await this.withoutChanges(() => this.#readEverything());
    } catch (error) {
      if (this.interruptedLayout && error.code === 'GD_E_UNCLEAN_DB') return;
      this.note('a new reader reads every field');
      throw error;
    }
  }

  async #readEverything() {
    const dirfile = Dirfile.open(this.folder);
    try {
      const layout = await shared.layoutOf(dirfile);
      if (!isDeepStrictEqual(layout, this.interruptedLayout)) assert.deepEqual(layout, this.layout);
      for (const [id, field] of Object.entries(this.fields)) {
        const values = dirfile.read(layout.fields[id].name);
        field.check(0, values);
        const least = field.acknowledgedLength;
        assert(values.length >= least, `${id} has ${values.length} samples, but ${least} were acknowledged`);
        field.visibleLength = values.length;
      }
      const frames = dirfile.frameCount();
      assert.equal(frames, Math.floor(this.fields.t.visibleLength / layout.fields.t.perFrame));
      this.checkWholeFrames(frames, (id) => this.fields[id].visibleLength);
    } finally {
      dirfile.close();
    }
  }

  /** Lets go of whatever a failed run has left open. */
  async dispose() {
    for (const { controller } of this.followers) controller.abort();
    for (const { dirfile } of this.handles) await (dirfile.kill?.() ?? dirfile.discard({ force: true }));
  }
}
