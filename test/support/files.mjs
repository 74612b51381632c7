import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export const OLD_TIME = 1_000_000_000;

/** A new folder holding `files`, removed when the test ends. Each file's time is long past. */
export function folderWith(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-test-')));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, contents);
    fs.utimesSync(file, OLD_TIME, OLD_TIME);
  }
  return folder;
}

export const touch = (file, seconds = OLD_TIME + 100) => fs.utimesSync(file, seconds, seconds);
export const textOf = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');
export const namesIn = (folder) => fs.readdirSync(folder).sort();
export const openDescriptors = () => fs.readdirSync('/proc/self/fd').length;

export function relink(link, target) {
  fs.rmSync(link, { force: true });
  fs.symlinkSync(target, link);
}

/** Every file under `folder`, with its bytes. */
export function snapshot(folder) {
  const files = fs.readdirSync(folder, { recursive: true }).sort();
  return Object.fromEntries(
    files
      .filter((name) => fs.lstatSync(path.join(folder, name)).isFile())
      .map((name) => [name, fs.readFileSync(path.join(folder, name), 'latin1')]),
  );
}
