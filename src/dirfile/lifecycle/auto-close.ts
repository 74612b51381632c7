// Closes the writable dirfiles that their program forgets: when they are collected, and at exit.
import { writeStandardStream } from '../../host/standard-streams.js';
import { disposeDirfile } from './closing.js';
import { DirfileState } from './dirfile-state.js';
import { finishAll } from './flushing.js';

const unclosed = new Set<DirfileState>();
const collected = new FinalizationRegistry<DirfileState>((state) => void tryToClose(state, disposeDirfile));

/** For when there is no caller to throw to: prints a failure, and returns whether there was none. */
export function tryToClose(state: DirfileState, end: (state: DirfileState) => void): boolean {
  try {
    end(state);
    return true;
  } catch (error) {
    // process.stderr might not be drained before the process ends.
    const message = Buffer.from(`getdata-wasm: could not close ${state.path}: ${(error as Error).message}\n`);
    writeStandardStream(2, message, 0, message.length);
    return false;
  }
}

/** Writes everything but leaves the dirfile open, because a later exit listener may still use it. */
function finishOnly(state: DirfileState): void {
  if (!state.crashed) finishAll(state.session);
}

function onExit(): void {
  const end = process.listeners('exit').at(-1) === onExit ? disposeDirfile : finishOnly;
  const failures = [...unclosed].filter((state) => !tryToClose(state, end));
  if (failures.length > 0 && !Number(process.exitCode)) process.exitCode = 1;
}

/** Keeps our exit listener last, because the program's own may still write, close or discard. */
function onNewListener(event: string | symbol, listener: unknown): void {
  if (event !== 'exit' || listener === onExit) return;
  queueMicrotask(() => void (unclosed.size > 0 && process.off('exit', onExit).on('exit', onExit)));
}

function forget(state: DirfileState): void {
  collected.unregister(state);
  if (unclosed.delete(state) && unclosed.size === 0) process.off('exit', onExit).off('newListener', onNewListener);
}

/** `state` must hold no reference to `dirfile`, which could then never be collected. */
export function closeIfForgotten(dirfile: object, state: DirfileState): void {
  if (unclosed.size === 0) process.on('exit', onExit).on('newListener', onNewListener);
  unclosed.add(state);
  collected.register(dirfile, state, state);
  state.whenReleased(() => forget(state));
}
