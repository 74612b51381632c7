// One worker thread, as its callers see it.
import { MessageChannel, Worker } from 'node:worker_threads';
import { TrapError } from '../dirfile/index.js';
import { workerProgram } from '../host/assets.js';
import { Lifeline } from './lifeline.js';
import { type Callback, copiesIn, type Reply, sharedFlag, type WorkerData, type WorkerRequest } from './messages.js';

export interface ThreadCall extends Omit<WorkerRequest, 'id'> {
  /** The call mostly waits, as a `follow` does, so it does not count towards the thread's load. */
  mostlyWaits?: boolean;
  onProblem?(problem: unknown): unknown;
  onProgress?(share: number): void;
}

interface Pending extends ThreadCall {
  resolve(reply: Reply): void;
  reject(error: unknown): void;
  /** What one of the caller's functions threw. */
  thrown?: { error: unknown };
}

/** How often a thread that waits at exit looks whether the worker is still there. */
const LIFELINE_MILLISECONDS = 50;

export class Thread {
  /** Set once it has died. */
  death?: Error;
  /** The calls that keep it busy. */
  load = 0;
  private readonly worker: Worker;
  private readonly pending = new Map<number, Pending>();
  private readonly answers = new MessageChannel();
  private readonly answerReady = sharedFlag();
  private readonly lifeline = new Lifeline();
  private lastId = 0;

  constructor() {
    const { source, isText, moduleBytes } = workerProgram();
    const workerData: WorkerData = {
      answers: this.answers.port2,
      answerReady: this.answerReady,
      lifeline: this.lifeline.workerPort,
      moduleBytes,
    };
    // The program's own flags, such as --input-type, may not suit a worker; but its permissions must hold there too.
    const execArgv = 'permission' in process ? undefined : [];
    this.worker = new Worker(source, {
      eval: isText,
      workerData,
      transferList: [workerData.answers, workerData.lifeline],
      execArgv,
    });
    this.worker.on('message', (message: Reply | Callback) => this.receive(message));
    this.worker.on('error', (cause) => this.die(cause));
    this.worker.on('exit', (status) => this.die(new Error(`it ended with status ${status}`)));
    this.worker.unref();
  }

  send(call: ThreadCall): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.death) throw this.death;
      const { dirfile, operation, args, stop } = call;
      const id = ++this.lastId;
      try {
        this.worker.postMessage({ id, dirfile, operation, args, stop } satisfies WorkerRequest, copiesIn(args));
      } catch (cause) {
        throw new TypeError(`an argument cannot be sent to another thread: ${(cause as Error).message}`, { cause });
      }
      if (this.pending.size === 0) this.worker.ref();
      this.pending.set(id, { ...call, resolve, reject });
      if (!call.mostlyWaits) this.load++;
    });
  }

  /** For the end of the process, when no promise can settle any more. It waits for as long as the worker lives. */
  closeAllNow(): 'closed' | 'failed' | 'died' {
    if (this.death) return 'died';
    const done = sharedFlag();
    for (const { stop, onProblem } of this.pending.values()) {
      if (stop) Atomics.store(stop, 0, 1);
      if (onProblem) this.answer('abort');
    }
    this.worker.postMessage({ id: 0, dirfile: 0, operation: 'exit', args: [done] } satisfies WorkerRequest);
    while (Atomics.wait(done, 0, 0, LIFELINE_MILLISECONDS) === 'timed-out') {
      if (!this.lifeline.isClosed() || Atomics.load(done, 0) !== 0) continue;
      this.die(new Error('it ended while the process was exiting'));
      return 'died';
    }
    return done[0] === 1 ? 'closed' : 'failed';
  }

  private answer(decision: unknown): void {
    this.answers.port1.postMessage(decision);
    Atomics.store(this.answerReady, 0, 1);
    Atomics.notify(this.answerReady, 0);
  }

  private callBack(call: Pending | undefined, { problem, share }: Callback): void {
    try {
      if (share === undefined) this.answer(call?.onProblem?.(problem) ?? null);
      else call?.onProgress?.(share);
    } catch (error) {
      if (call) call.thrown ??= { error };
      if (share === undefined) this.answer('abort');
      else if (call?.stop) Atomics.store(call.stop, 0, 1);
    }
  }

  private receive(message: Reply | Callback): void {
    const call = this.pending.get(message.id);
    if ('problem' in message || 'share' in message) return this.callBack(call, message);
    if (!call) return;
    this.pending.delete(message.id);
    if (!call.mostlyWaits) this.load--;
    if (this.pending.size === 0) this.worker.unref();
    if (call.thrown) call.reject(call.thrown.error);
    else call.resolve(message);
  }

  private die(cause: Error): void {
    this.death ??= new TrapError(
      `The worker thread of this call has died (${cause.message}). Others are not affected.`,
      { cause },
    );
    for (const { reject } of this.pending.values()) reject(this.death);
    this.pending.clear();
  }
}

let threads: Thread[] = [];

/** The least busy of the first `most` threads, or a new one if all of them have work. `preferred` wins a tie. */
export function freeThread(most: number, preferred: readonly Thread[] = []): Thread {
  threads = threads.filter(({ death }) => !death);
  const choice = [...new Set([...preferred.filter(({ death }) => !death), ...threads])].slice(0, most);
  const [least] = choice.toSorted((one, other) => one.load - other.load);
  if (least && (least.load === 0 || choice.length >= most)) return least;
  threads.push(new Thread());
  return threads[threads.length - 1];
}
