// Watches and fails the calls that reach the disk.
import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { folderWith, snapshot } from './files.mjs';

const CHANGING = ['open', 'write', 'rename', 'unlink', 'mkdir', 'rmdir', 'ftruncate', 'fchmod', 'chmod'];
const ALL = [...CHANGING, 'read', 'fsync', 'close', 'stat', 'lstat', 'fstat', 'readdir'];

/** `around(call, name, values)` stands in for each call. What it does itself is not watched. */
function intercepting(names, around, work) {
  const real = { ...fs };
  let inside = false;
  for (const name of names.map((stem) => `${stem}Sync`)) {
    fs[name] = (...values) => {
      if (inside) return real[name](...values);
      inside = true;
      try {
        return around(real[name], name, values);
      } finally {
        inside = false;
      }
    };
  }
  try {
    return work();
  } finally {
    // Node's own modules may have kept a stand-in.
    inside = true;
    for (const stem of names) fs[`${stem}Sync`] = real[`${stem}Sync`];
  }
}

/** Copies of `folder` in each state that `work` takes it through, half-way through each write too. */
export function atEachHostCall(folder, work, onCopy = () => {}) {
  const copies = [];
  let last;
  function copy() {
    const state = [snapshot(folder), fs.readdirSync(folder)];
    if (isDeepStrictEqual(state, last)) return;
    last = state;
    copies.push(folderWith());
    fs.cpSync(folder, copies.at(-1), { recursive: true });
    onCopy(copies.at(-1));
  }
  const around = (call, name, values) => {
    copy();
    if (name === 'writeSync' && values[3] > 1) {
      call(...values.with(3, values[3] >> 1));
      copy();
    }
    return call(...values);
  };
  intercepting(CHANGING, around, work);
  copy();
  return copies;
}

/** Runs `work` with the host call numbered `at` failing, or 'all' of them. */
export function withFailingCall(at, work) {
  let [calls, failed] = [0, false];
  const around = (call, name, values) => {
    if (calls++ !== at && at !== 'all') return call(...values);
    failed = true;
    if (name === 'closeSync') call(...values);
    throw Object.assign(new Error(`EIO: injected, ${name}`), { code: 'EIO' });
  };
  try {
    intercepting(ALL, around, work);
    return { failed };
  } catch (error) {
    return { failed, error };
  }
}
