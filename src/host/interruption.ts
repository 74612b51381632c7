import { constants } from 'node:os';

/** The signals that ask a program to end. */
export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const cleanUps = new Set<() => void>();

function cleanUpAll(): void {
  for (const cleanUp of [...cleanUps]) cleanUp();
  cleanUps.clear();
  listen('off');
}

/** The status that a shell reports for a program that the signal ended. */
export const statusAfter = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

/** Lets a signal that was caught have its usual effect. No listener for it may be left. */
export function endBySignal(signal: NodeJS.Signals): void {
  // The kernel drops a signal that process 1 has no handler for.
  if (process.pid === 1) process.exit(statusAfter(signal));
  process.kill(process.pid, signal);
}

function onSignal(signal: NodeJS.Signals): void {
  cleanUpAll();
  // A listener takes the place of the signal's usual effect.
  if (process.listenerCount(signal) === 0) endBySignal(signal);
}

function listen(method: 'on' | 'off'): void {
  process[method]('exit', cleanUpAll);
  for (const signal of SIGNALS) process[method](signal, onSignal);
}

/** Runs `cleanUp` if the process is interrupted or exits before the returned function is called. */
export function onInterruption(cleanUp: () => void): () => void {
  if (cleanUps.size === 0) listen('on');
  cleanUps.add(cleanUp);
  return () => {
    if (cleanUps.delete(cleanUp) && cleanUps.size === 0) listen('off');
  };
}
