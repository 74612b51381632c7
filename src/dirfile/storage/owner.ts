// The thread that owns a lock or a journal, and whether it is still alive. docs/journal.md gives the format of the name.
import os from 'node:os';
import { checksumOf } from './files.js';
import { type Fate, fateInNamespace, isRunning, thisThread, type ThreadId, UNKNOWN } from './processes.js';

/** The dirfile's directory, as this machine sees it. */
export interface DirectoryFacts {
  /** A copy of the dirfile does not share it. */
  inode: string;
  /** It is on a disk that only one running system can have mounted, and not on a network. */
  isLocal: boolean;
}

export interface Owner extends ThreadId {
  /** The host name's hash, the PID namespace, and whether the disk was local. Earlier releases wrote only the first. */
  host: string;
  boot: string;
  directoryInode: string;
  token: string;
}

const MEMBERS = ['host', 'boot', 'directoryInode', 'pid', 'thread', 'start', 'token'] as const;
const TOKEN_LENGTH = 6;

/** The tokens of files that this thread has given up. They count as a dead owner's, though the thread lives. */
const abandoned = new Set<string>();
let hostHash: string | undefined;

const thisHost = (): string => (hostHash ??= checksumOf(Buffer.from(os.hostname())));

export function newOwner({ inode, isLocal }: DirectoryFacts): Owner {
  const token = Math.floor(Math.random() * 36 ** TOKEN_LENGTH).toString(36);
  const { namespace, ...thread } = thisThread();
  const host = [thisHost(), namespace, isLocal ? 'local' : 'shared'].join('_');
  return { ...thread, host, directoryInode: inode, token: token.padStart(TOKEN_LENGTH, '0') };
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

/** Whether the owner ran on this machine, as far as its name shows. */
export function isOnThisHost({ host, boot }: Owner): boolean {
  return host.split('_')[0] === thisHost() || (boot !== UNKNOWN && boot === thisThread().boot);
}

/** A process id means something only within one boot and one PID namespace. The host name is a last resort. */
export function fateOf(owner: Owner, directory: DirectoryFacts): Fate {
  if (owner.pid === UNKNOWN || owner.directoryInode !== directory.inode || abandoned.has(owner.token)) return 'dead';
  const [self, [host, namespace, disk]] = [thisThread(), owner.host.split('_') as [string, string?, string?]];
  const byId = (): Fate => (isRunning(owner) ? 'alive' : 'dead');
  const hasOurName = host === thisHost();

  if (self.boot === UNKNOWN || owner.boot === UNKNOWN) return hasOurName ? byId() : 'unknown';
  if (self.boot !== owner.boot) {
    // The disk that was local to that system is now local to this one, so that system has stopped.
    const hasRebooted = disk === undefined ? hasOurName : disk === 'local' && directory.isLocal;
    return hasRebooted ? 'dead' : 'unknown';
  }
  if (namespace === self.namespace) return byId();
  const fate = fateInNamespace(owner, namespace);
  return fate === 'unknown' && namespace === undefined && hasOurName ? byId() : fate;
}
