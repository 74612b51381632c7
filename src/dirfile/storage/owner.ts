// The thread that owns a lock or a journal, and whether it is still alive. docs/journal.md gives the format of the name.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { checksumOf, quietly } from './files.js';

export interface Owner {
  host: string;
  boot: string;
  /** The inode of the dirfile's directory, which a copy does not share. */
  directoryInode: string;
  pid: string;
  thread: string;
  /** When the thread started, since its number may be used again. */
  start: string;
  token: string;
}

const MEMBERS = ['host', 'boot', 'directoryInode', 'pid', 'thread', 'start', 'token'] as const;
const UNKNOWN = '0';
const TOKEN_LENGTH = 6;
/** The column of the start time in /proc/PID/stat, counting from the one after the command's name. */
const START_COLUMN = 19;

/** The tokens of files that this thread has given up. They count as a dead owner's, though the thread lives. */
const abandoned = new Set<string>();
let self: Omit<Owner, 'directoryInode' | 'token'> | undefined;

/** /proc may be missing, or closed to this user. */
const fromProc = (read: () => string): string | undefined => (process.platform === 'linux' ? quietly(read) : undefined);

/** `undefined` if /proc does not show the thread; 'ended' if it only waits to be reaped. */
function startOf(pid: string, thread: string): string | undefined {
  const status = fromProc(() => fs.readFileSync(`/proc/${pid}/task/${thread}/stat`, 'utf8'));
  const columns = status?.slice(status.lastIndexOf(')') + 2).split(' ');
  return columns?.[0] === 'Z' ? 'ended' : columns?.[START_COLUMN];
}

function identify(): NonNullable<typeof self> {
  const pid = String(process.pid);
  const thread = fromProc(() => path.basename(fs.readlinkSync('/proc/thread-self'))) ?? UNKNOWN;
  return {
    host: checksumOf(Buffer.from(os.hostname())),
    boot: fromProc(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').slice(0, 8)) ?? UNKNOWN,
    pid,
    thread,
    start: startOf(pid, thread) ?? UNKNOWN,
  };
}

export function newOwner(directoryInode: string): Owner {
  const token = Math.floor(Math.random() * 36 ** TOKEN_LENGTH).toString(36);
  return { ...(self ??= identify()), directoryInode, token: token.padStart(TOKEN_LENGTH, '0') };
}

export function nameOfOwner(owner: Owner): string {
  return MEMBERS.map((member) => owner[member]).join('-');
}

export function parseOwner(name: string): Owner | undefined {
  if (!/^\w+-\w+(-\d+){4}-[a-z\d]{6}$/.test(name)) return undefined;
  const values = name.split('-');
  return Object.fromEntries(MEMBERS.map((member, at) => [member, values[at]])) as unknown as Owner;
}

/** The same owner with the process id 0, which every process takes for dead. */
export function asDead(owner: Owner): Owner {
  return { ...owner, pid: UNKNOWN };
}

export function markAbandoned(owner: Owner): void {
  abandoned.add(owner.token);
}

export function isOnThisHost(owner: Owner): boolean {
  return owner.host === (self ??= identify()).host;
}

function processExists(pid: string): boolean {
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** When in doubt, as for another machine's process, the owner is alive. */
export function isAlive(owner: Owner, directoryInode: string): boolean {
  if (owner.pid === UNKNOWN || owner.directoryInode !== directoryInode || abandoned.has(owner.token)) return false;
  if (!isOnThisHost(owner)) return true;
  const { boot } = (self ??= identify());
  if (boot !== owner.boot && boot !== UNKNOWN && owner.boot !== UNKNOWN) return false;
  // /proc may hide other users' processes.
  if (owner.start === UNKNOWN || startOf(owner.pid, owner.pid) === undefined) return processExists(owner.pid);
  const start = startOf(owner.pid, owner.thread);
  return start === undefined ? fs.existsSync(`/proc/${owner.pid}/task/${owner.thread}`) : start === owner.start;
}
