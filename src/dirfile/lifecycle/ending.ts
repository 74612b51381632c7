// Closes the writable dirfiles that their program forgets: when they are collected, and at exit.
import fs from 'node:fs';
import { disposeDirfile } from './closing.js';
import { finishAll } from './flushing.js';
import { Lifetime } from './lifetime.js';

const unclosed = new Set<Lifetime>();
const collected = new FinalizationRegistry<Lifetime>((lifetime) => void attempt(lifetime, disposeDirfile));

function attempt(lifetime: Lifetime, end: (lifetime: Lifetime) => void): boolean {
  try {
    end(lifetime);
    return true;
  } catch (error) {
    // A stream might not be drained before the process ends.
    fs.writeSync(2, `getdata-wasm: could not close ${lifetime.path}: ${(error as Error).message}\n`);
    return false;
  }
}

/** For a dirfile that a later listener may still use, or close. */
function finishOnly(lifetime: Lifetime): void {
  if (!lifetime.crashed) finishAll(lifetime.opening);
}

function onExit(): void {
  const end = process.listeners('exit').at(-1) === onExit ? disposeDirfile : finishOnly;
  const failures = [...unclosed].filter((lifetime) => !attempt(lifetime, end));
  if (failures.length > 0 && !Number(process.exitCode)) process.exitCode = 1;
}

/** The program's own listeners go first, for they may write, close or discard. */
function onNewListener(event: string | symbol, listener: unknown): void {
  if (event !== 'exit' || listener === onExit) return;
  queueMicrotask(() => void (unclosed.size > 0 && process.off('exit', onExit).on('exit', onExit)));
}

function forget(lifetime: Lifetime): void {
  collected.unregister(lifetime);
  if (unclosed.delete(lifetime) && unclosed.size === 0) process.off('exit', onExit).off('newListener', onNewListener);
}

/** `lifetime` must not lead back to `dirfile`, which could then never be collected. */
export function closeIfForgotten(dirfile: object, lifetime: Lifetime): void {
  if (unclosed.size === 0) process.on('exit', onExit).on('newListener', onNewListener);
  unclosed.add(lifetime);
  collected.register(dirfile, lifetime, lifetime);
  lifetime.onRelease = () => forget(lifetime);
}
