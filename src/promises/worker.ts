// A worker thread: keeps dirfiles open, and makes their calls in the order in which they come.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { parseOpenOptions } from '../dirfile/basics/settings.js';
import { Dirfile, type FormatProblem, type OpenOptions } from '../dirfile/index.js';
import { tryToClose } from '../dirfile/lifecycle/auto-close.js';
import { DirfileState, type FormatSnapshot } from '../dirfile/lifecycle/dirfile-state.js';
import type { Session } from '../dirfile/session/session.js';
import { cancellation } from '../dirfile/storage/cancellation.js';
import { quietly } from '../dirfile/storage/files.js';
import { buffersIn, type Callback, packError, type Reply, type WorkerData, type WorkerRequest } from './messages.js';
import { type Operation, OPERATIONS, type WorkerDirfile } from './operations.js';

const port = parentPort as MessagePort;
const { answers, answerReady } = workerData as WorkerData;
const dirfiles = new Map<number, WorkerDirfile & { lastReported?: Session }>();
/** The call that is being made. */
let present: WorkerRequest;

function askCaller(problem: FormatProblem): ReturnType<NonNullable<OpenOptions['onSyntaxError']>> {
  port.postMessage({ id: present.id, problem } satisfies Callback);
  for (;;) {
    Atomics.store(answerReady, 0, 0);
    const answer = receiveMessageOnPort(answers);
    if (answer) return answer.message;
    Atomics.wait(answerReady, 0, 0);
  }
}

function open(dirfile: number, path: string, given: OpenOptions, asks: boolean, snapshot?: FormatSnapshot): void {
  const { isQuiet, ...options }: OpenOptions & { isQuiet?: boolean } = given;
  const { settings, firstFlags } = parseOpenOptions(asks ? { ...options, onSyntaxError: askCaller } : options);
  dirfiles.get(dirfile)?.state.release();
  dirfiles.delete(dirfile);
  const state = new DirfileState(path, { ...settings, isQuiet }, firstFlags, snapshot);
  const report = (share: number): void => port.postMessage({ id: present.id, share } satisfies Callback);
  dirfiles.set(dirfile, {
    state,
    dirfile: Reflect.construct(Dirfile, [state]),
    cursors: new Map(),
    report,
    lastReported: snapshot && state.session,
  });
}

/** Closes as `using` would, with nobody left to throw to. */
const end = ({ dirfile, state }: WorkerDirfile): boolean => tryToClose(state, () => dirfile[Symbol.dispose]());

function perform({ dirfile, operation, args }: WorkerRequest): unknown {
  if (operation === 'open') return open(dirfile, ...(args as [string, OpenOptions, boolean, FormatSnapshot?]));
  if (operation === 'exit') {
    const [done] = args as [Int32Array];
    // `end` throws if it cannot print a failure. The other dirfiles must still be closed, and the caller woken.
    const results = [...dirfiles.values()].map((open) => quietly(() => end(open)));
    Atomics.store(done, 0, results.every(Boolean) ? 1 : 2);
    return Atomics.notify(done, 0);
  }
  const found = dirfiles.get(dirfile);
  if (operation === 'forget') return found && end(found);
  if (!found) throw new Error('The dirfile is closed');
  return Reflect.apply(OPERATIONS[operation as Operation], undefined, [found, ...args]);
}

function statusOf({ dirfile: id }: WorkerRequest): Pick<Reply, 'properties' | 'snapshot' | 'crashed' | 'isStale'> {
  const found = dirfiles.get(id);
  if (!found || found.state.crashed) return { crashed: found !== undefined };
  const { dirfile, state } = found;
  if (state.closed) {
    dirfiles.delete(id);
    return { properties: { closed: true, reference: null, standards: 0, openLimit: 0 } };
  }
  const { reference, standards, openLimit } = dirfile;
  const snapshot = state.settings.write || found.lastReported === state.session ? undefined : state.snapshot();
  found.lastReported = state.session;
  return {
    properties: { closed: false, reference, standards, openLimit },
    snapshot,
    isStale: state.session.format.isStale,
  };
}

function reply(request: WorkerRequest, outcome: Pick<Reply, 'value' | 'error' | 'corrupt'>): void {
  port.postMessage({ id: request.id, ...outcome, ...statusOf(request) } satisfies Reply, [...buffersIn(outcome.value)]);
}

port.on('message', (request: WorkerRequest) => {
  const fail = (error: unknown): void => {
    const state = dirfiles.get(request.dirfile)?.state;
    reply(request, { error: packError(error), corrupt: state?.closed ? undefined : state?.session.files.corrupt.all });
  };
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
