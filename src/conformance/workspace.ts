import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { IS_WINDOWS, toStoredPath } from '../host/windows-paths.js';
import type { Step } from './cases.js';
import { type Adapter, type Answer, ask, EXTRAS, isRecord, tagged, Unsupported, type Value } from './protocol.js';

const FIRST_FILE_TIME = 1_000_000_000;

/** The steps that set a case up, and do not check anything. */
const SETUP_VERBS = ['write', 'append', 'touch', 'truncate', 'mkdir', 'remove', 'rename', 'link', 'chmod'];
/** The errors with which a system says that it does not allow such a step. The case is then skipped. */
const UNSUPPORTED_CODES = ['EPERM', 'EACCES', 'EBUSY', 'EINVAL', 'ENOSYS', 'ENOTSUP'];

/** This system cannot set the case up. */
export class SetupUnsupported extends Unsupported {}

/**
 * Replaces the folder `from` with `to`. Cases write paths with "/", so on Windows the rest of each path is changed too.
 */
function replacePaths(text: string, from: string, to: string): string {
  if (!text.includes(from)) return text;
  const [head, ...tails] = text.split(from);
  return [
    head,
    ...tails.map((tail) => (from.includes('\\') ? tail.replace(/^[^:]*/, (rest) => rest.replaceAll('\\', '/')) : tail)),
  ].join(to);
}

function replaceText(value: Value, from: string, to: string): Value {
  if (typeof value === 'string') return replacePaths(value, from, to);
  if (Array.isArray(value)) return value.map((item) => replaceText(item, from, to));
  if (!isRecord(value) || tagged(value, 'bytes') !== undefined) return value;
  const hex = (text: string): string => Buffer.from(text).toString('hex');
  if (tagged(value, 'text') !== undefined) return { text: replaceText(value.text, hex(from), hex(to)) };
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, replaceText(member, from, to)]));
}

function contentsOf(value: Value = ''): string | Buffer {
  return typeof value === 'string' ? value : Buffer.from(tagged(value, 'bytes') ?? '', 'hex');
}

/** The temporary folder that a case calls `$DIR`. It sends calls to the adapter, and does the file actions itself. */
export class Workspace {
  readonly folder = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-')));
  /** The files whose text names this folder. */
  private readonly withOwnPath = new Set<string>();
  private writes = 0;
  private hasBeenOpened = false;

  async perform({ verb, handle, args }: Pick<Step, 'verb' | 'handle' | 'args'>, adapter: Adapter): Promise<Answer> {
    if (verb === 'pause') return setTimeout(Number(args[0]), { result: 0, error: 0 });
    const placed = replaceText(args, '$DIR', toStoredPath(this.folder)) as Value[];
    this.hasBeenOpened ||= verb.startsWith('gd_');
    const answer =
      verb.startsWith('gd_') || EXTRAS.includes(verb)
        ? await ask(adapter, { call: verb, handle, args: placed })
        : this.touchFiles(verb, placed);
    const spellings = [...new Set([this.folder, toStoredPath(this.folder)])];
    return spellings.reduce(
      (value, folder) => replaceText(value, folder, '$DIR'),
      answer as unknown as Value,
    ) as unknown as Answer;
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Copies the folder to a new one within `parent`, named after the case, and gives the copy's path. */
  keep(parent: string, name: string): string {
    fs.mkdirSync(parent, { recursive: true });
    const stem = path.resolve(
      parent,
      name
        .replace(/[^A-Za-z0-9]+/g, '-')
        .slice(0, 60)
        .replace(/^-|-$/g, '') || 'case',
    );
    let copy = stem;
    for (let number = 2; fs.existsSync(copy); number++) copy = `${stem}-${number}`;
    fs.cpSync(this.folder, copy, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
    for (const file of this.withOwnPath) {
      const kept = path.join(copy, path.relative(this.folder, file));
      if (!fs.lstatSync(kept, { throwIfNoEntry: false })?.isFile()) continue;
      fs.writeFileSync(
        kept,
        fs.readFileSync(kept, 'utf8').replaceAll(toStoredPath(this.folder), () => toStoredPath(copy)),
      );
    }
    return copy;
  }

  private touchFiles(verb: string, [name, operand, times]: Value[]): Answer {
    try {
      return { result: this.act(verb, path.join(this.folder, name as string), operand, times) ?? 0, error: 0 };
    } catch (error) {
      // A file that the implementation should have left is a wrong answer, not a broken run.
      const { code } = error as NodeJS.ErrnoException;
      if (!code) throw error;
      if (SETUP_VERBS.includes(verb) && UNSUPPORTED_CODES.includes(code))
        throw new SetupUnsupported(`this system cannot ${verb} ${String(name)} (${code})`);
      return { result: code, error: 0 };
    }
  }

  private act(verb: string, file: string, operand: Value, times: Value = 1): Value | void {
    const movesFolder = (verb === 'rename' || verb === 'remove') && fs.lstatSync(file).isDirectory();
    if (IS_WINDOWS && movesFolder && this.hasBeenOpened)
      throw new SetupUnsupported('this system lets no program follow a folder that is moved');
    if (IS_WINDOWS && (verb === 'chmod' || verb === 'mode'))
      throw new SetupUnsupported('this system has no permission bits');
    switch (verb) {
      case 'write':
      case 'append': {
        fs.mkdirSync(path.dirname(file), { recursive: true });
        const contents = Buffer.from(contentsOf(operand));
        fs.writeFileSync(file, Buffer.alloc(contents.length * (times as number), contents), { flag: verb[0] });
        if (contents.includes(toStoredPath(this.folder))) this.withOwnPath.add(file);
        // Each edit is later than the last, and none is "now", so no case depends on the clock.
        const time = FIRST_FILE_TIME + 10 * this.writes++;
        return fs.utimesSync(file, time, time);
      }
      case 'touch':
        return fs.utimesSync(file, Number(operand), Number(operand));
      case 'truncate':
        return fs.truncateSync(file, operand as number);
      case 'mkdir':
        return void fs.mkdirSync(file, { recursive: true });
      case 'remove':
        return fs.rmSync(file, { recursive: true });
      case 'rename':
        return fs.renameSync(file, path.join(this.folder, operand as string));
      case 'link':
        fs.rmSync(file, { force: true });
        fs.symlinkSync(operand as string, file);
        if (fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return;
        throw new SetupUnsupported('this system makes no symbolic links');
      case 'chmod':
        return fs.chmodSync(file, operand as string);
      case 'mode':
        // The other bits depend on the umask.
        return (fs.statSync(file).mode & 0o700).toString(8);
      case 'files':
        return fs.readdirSync(file).sort();
      case 'bytes':
        return { bytes: fs.readFileSync(file, 'hex') };
      case 'exact': {
        const bytes = fs.readFileSync(file);
        if (!isUtf8(bytes) || bytes.includes(0)) return { bytes: bytes.toString('hex') };
        return bytes.toString().replace(/^# Written on .*\n/m, '');
      }
      default:
        throw new SyntaxError(`there is no step called ${verb}`);
    }
  }
}
