// What /proc tells about this thread, and about whether another thread of this machine is still running.
import fs from 'node:fs';
import path from 'node:path';
import { quietly } from './files.js';

export type Fate = 'alive' | 'dead' | 'unknown';

/** A thread, by the ids that it has in its own PID namespace. Each member is `UNKNOWN` if the system does not tell. */
export interface ThreadId {
  pid: string;
  thread: string;
  /** When the thread started, since its number may be used again. */
  start: string;
}

export const UNKNOWN = '0';
/** Linux gives its first PID namespace, from which every process can be seen, this fixed number. */
const FIRST_NAMESPACE = '4026531836';
/** The column of the start time in /proc/PID/stat, counting from the one after the command's name. */
const START_COLUMN = 19;
/** A search that finds no answer is not repeated for this long, since one writer may have thousands of locks. */
const SEARCH_MILLISECONDS = 1000;

/** /proc may be missing, or closed to this user. */
const fromProc = <T>(read: () => T): T | undefined => (process.platform === 'linux' ? quietly(read) : undefined);
const textOf = (file: string): string | undefined => fromProc(() => fs.readFileSync(file, 'utf8'));
const numbersIn = (folder: string): string[] => fromProc(() => fs.readdirSync(folder))?.filter(Number) ?? [];
const namespaceOf = (pid: string): string | undefined =>
  fromProc(() => /\d+/.exec(fs.readlinkSync(`/proc/${pid}/ns/pid`))?.[0]);

/** The id that a process or thread has in its own namespace. */
const innerId = (folder: string): string | undefined =>
  /^NSpid:.*\b(\d+)$/m.exec(textOf(`${folder}/status`) ?? '')?.[1];

/** `undefined` if /proc does not show the thread; 'ended' if it only waits to be reaped. */
function startOf(pid: string, thread: string): string | undefined {
  const status = textOf(`/proc/${pid}/task/${thread}/stat`);
  const columns = status?.slice(status.lastIndexOf(')') + 2).split(' ');
  return columns?.[0] === 'Z' ? 'ended' : columns?.[START_COLUMN];
}

let self: (ThreadId & { boot: string; namespace: string }) | undefined;

export function thisThread(): NonNullable<typeof self> {
  if (self) return self;
  const pid = String(process.pid);
  // After `unshare --pid` without `--mount-proc`, the numbers in /proc are those of another namespace.
  const link = fromProc(() => fs.readlinkSync('/proc/thread-self'));
  const thread = link?.startsWith(`${pid}/`) ? path.basename(link) : UNKNOWN;
  const boot = textOf('/proc/sys/kernel/random/boot_id')?.slice(0, 8) ?? UNKNOWN;
  return (self = {
    pid,
    thread,
    start: startOf(pid, thread) ?? UNKNOWN,
    boot,
    namespace: namespaceOf('self') ?? UNKNOWN,
  });
}

function processExists(pid: string): boolean {
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** For a thread of this process's own PID namespace. */
export function isRunning({ pid, thread, start }: ThreadId): boolean {
  // /proc may hide other users' processes.
  if (start === UNKNOWN || thisThread().start === UNKNOWN || !startOf(pid, pid)) return processExists(pid);
  const found = startOf(pid, thread);
  return found === undefined ? fs.existsSync(`/proc/${pid}/task/${thread}`) : found === start;
}

/** Gives the ids that the thread has in our namespace, or says why there are none. */
function search(id: ThreadId, namespace: string | undefined): ThreadId | Exclude<Fate, 'alive'> {
  const pids = numbersIn('/proc');
  const candidates = pids.filter((pid) => innerId(`/proc/${pid}`) === id.pid);
  for (const pid of candidates) {
    const isIt = (thread: string): boolean =>
      startOf(pid, thread) === id.start && innerId(`/proc/${pid}/task/${thread}`) === id.thread;
    const thread = numbersIn(`/proc/${pid}/task`).find(isIt);
    if (thread) return { pid, thread, start: id.start };
  }
  if (id.start === UNKNOWN && candidates.some((pid) => (namespaceOf(pid) ?? namespace) === namespace)) return 'unknown';
  // A namespace sees all the processes of those within it, unless /proc hides other users', and none of any other.
  const seesIt =
    thisThread().namespace === FIRST_NAMESPACE || pids.some((pid) => namespace && namespaceOf(pid) === namespace);
  return seesIt && innerId('/proc/1') !== undefined ? 'dead' : 'unknown';
}

const searches = new Map<string, { found: ReturnType<typeof search>; time: number }>();

/** For a thread of this boot in another PID namespace, such as a container's. */
export function fateInNamespace(id: ThreadId, namespace: string | undefined): Fate {
  const key = [namespace, id.pid, id.thread, id.start].join();
  let last = searches.get(key);
  if (!last || (last.found === 'unknown' && performance.now() - last.time > SEARCH_MILLISECONDS))
    searches.set(key, (last = { found: search(id, namespace), time: performance.now() }));
  if (typeof last.found === 'string') return last.found;
  return startOf(last.found.pid, last.found.thread) === id.start ? 'alive' : 'dead';
}
