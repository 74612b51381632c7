// Writers that send themselves SIGKILL at a chosen moment. pin.mjs runs them with a release's own code.
// Usage: node killed-writer.mjs LIBRARY_URL DIRFILE WRITER
import fs from 'node:fs';
import { LOGGED } from './contents.mjs';

const [library, folder, writer] = process.argv.slice(2);
const { Dirfile } = await import(library);
const { renameSync, writeSync } = fs;
const dirfile = Dirfile.open(folder, { write: true });

const die = () => process.kill(process.pid, 'SIGKILL');

function dieBeforeRename(count) {
  let renames = 0;
  fs.renameSync = (from, to) => (++renames === count ? die() : renameSync(from, to));
}

function log() {
  for (const frames of LOGGED) {
    dirfile.appendFrames(frames);
    dirfile.sync();
  }
}

const recode = () => dirfile.alterFragment(0, { encoding: 'gzip' });

const WRITERS = {
  synced() {
    log();
    die();
  },
  // One field's new file is in place, and the next one's still has its temporary name.
  flushing() {
    log();
    dieBeforeRename(2);
    dirfile.flush();
  },
  'half-line'() {
    log();
    fs.writeSync = (fd, bytes, offset, length, position) => {
      const isSample = Buffer.from(bytes.buffer, bytes.byteOffset + offset, length).includes('12345\n');
      if (!isSample) return writeSync(fd, bytes, offset, length, position);
      writeSync(fd, bytes, offset, length - 3, position);
      return die();
    };
    dirfile.append('counts', [12345]);
    dirfile.sync();
  },
  plan() {
    fs.renameSync = (from, to) => (String(to).endsWith('.commit') ? die() : renameSync(from, to));
    recode();
  },
  commit() {
    fs.renameSync = (from, to) => {
      renameSync(from, to);
      if (String(to).endsWith('.commit')) dieBeforeRename(3);
    };
    recode();
  },
};

WRITERS[writer]();
