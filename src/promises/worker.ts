// A worker thread: holds dirfiles, and takes their calls in the order in which they come.
import fs from 'node:fs';
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { parseOpenOptions } from '../dirfile/basics/settings.js';
import { Dirfile, type FormatProblem, type OpenOptions } from '../dirfile/index.js';
import { DirfileState, type FormatSnapshot } from '../dirfile/lifecycle/dirfile-state.js';
import type { Session } from '../dirfile/session/session.js';
import { cancellation } from '../dirfile/storage/cancellation.js';
import { buffersIn, type Callback, packError, type Reply, type Request, type WorkerData } from './messages.js';
import { type Held, type Operation, OPERATIONS } from './operations.js';

const port = parentPort as MessagePort;
const { answers, bell } = workerData as WorkerData;
const held = new Map<number, Held & { told?: Session }>();
/** The call that is being made. */
let present: Request;

function askCaller(problem: FormatProblem): ReturnType<NonNullable<OpenOptions['onSyntaxError']>> {
  port.postMessage({ id: present.id, problem } satisfies Callback);
  for (;;) {
    Atomics.store(bell, 0, 0);
    const answer = receiveMessageOnPort(answers);
    if (answer) return answer.message;
    Atomics.wait(bell, 0, 0);
  }
}

function open(dirfile: number, path: string, options: OpenOptions, asks: boolean, parsed?: FormatSnapshot): void {
  const { settings, firstFlags } = parseOpenOptions(asks ? { ...options, onSyntaxError: askCaller } : options);
  held.get(dirfile)?.state.release();
  held.delete(dirfile);
  const state = new DirfileState(path, settings, firstFlags, parsed);
  const report = (share: number): void => port.postMessage({ id: present.id, share } satisfies Callback);
  held.set(dirfile, {
    state,
    dirfile: Reflect.construct(Dirfile, [state]),
    cursors: new Map(),
    report,
    told: parsed && state.session,
  });
}

/** Closes as `using` would, with nobody left to throw to. */
function end({ dirfile }: Held): boolean {
  try {
    dirfile[Symbol.dispose]();
    return true;
  } catch (error) {
    fs.writeSync(2, `getdata-wasm: could not close ${dirfile.path}: ${(error as Error).message}\n`);
    return false;
  }
}

function perform({ dirfile, operation, args }: Request): unknown {
  if (operation === 'open') return open(dirfile, ...(args as [string, OpenOptions, boolean, FormatSnapshot?]));
  if (operation === 'exit') {
    const [done] = args as [Int32Array];
    Atomics.store(done, 0, [...held.values()].map(end).includes(false) ? 2 : 1);
    return Atomics.notify(done, 0);
  }
  const found = held.get(dirfile);
  if (operation === 'forget') return found && end(found);
  if (!found) throw new Error('The dirfile is closed');
  return Reflect.apply(OPERATIONS[operation as Operation], undefined, [found, ...args]);
}

function newsOf({ dirfile: id }: Request): Pick<Reply, 'properties' | 'parsed'> {
  const found = held.get(id);
  if (!found || found.state.crashed) return {};
  const { dirfile, state } = found;
  if (state.closed) {
    held.delete(id);
    return { properties: { closed: true, reference: null, standards: 0, openLimit: 0 } };
  }
  const { reference, standards, openLimit } = dirfile;
  const parsed = state.settings.write || found.told === state.session ? undefined : state.snapshot();
  found.told = state.session;
  return { properties: { closed: false, reference, standards, openLimit }, parsed };
}

function reply(request: Request, outcome: Pick<Reply, 'value' | 'error'>): void {
  port.postMessage({ id: request.id, ...outcome, ...newsOf(request) } satisfies Reply, [...buffersIn(outcome.value)]);
}

port.on('message', (request: Request) => {
  const fail = (error: unknown): void => reply(request, { error: packError(error) });
  present = request;
  cancellation.flag = request.stop;
  try {
    if (request.stop?.[0]) throw new Error('The call was stopped before it began');
    const value = perform(request);
    if (value instanceof Promise) value.then((settled) => reply(request, { value: settled }), fail);
    else reply(request, { value });
  } catch (error) {
    fail(error);
  } finally {
    cancellation.flag = undefined;
  }
});
